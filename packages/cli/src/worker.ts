import { nodePlatform, serveProblem } from '@globalts/api/internal';
import { interruption } from './interruption';
import { createLogger } from './logger';

interface WorkerFlags {
  readonly queue: string;
  readonly threads: number;
  readonly logLevel: string;
}

export async function worker(problem: string, { logLevel, ...flags }: WorkerFlags): Promise<void> {
  const { stopSignal: signal } = interruption();
  const logger = await createLogger(logLevel);
  await serveProblem(problem, { ...flags, signal, logger }, nodePlatform);
}
