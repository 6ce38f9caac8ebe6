export { FitStatistics, type Fit } from './statistics';
