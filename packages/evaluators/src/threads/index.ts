export { ThreadPool } from './pool';
export type { WorkerSetup } from './protocol';
export { serve } from './serve';
