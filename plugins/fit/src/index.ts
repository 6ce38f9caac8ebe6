export type { Fit } from './fit';
export { FitStatistics } from './statistics';
