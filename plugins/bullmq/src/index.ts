// bullmq and ioredis are installed only where a queue is used, so they are loaded only then.
export { Queue, serveQueue } from './queue';
export type { LoadedProblem } from './slots';
