// Importing this loads bullmq and ioredis, which are installed only where a queue is used.
export { QueueEvaluator, type RunSetup } from './evaluator';
export { QueueServer, type ServerSetup } from './server';
