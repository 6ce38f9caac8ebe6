import { availableParallelism } from 'node:os';
import { InputError, type Evaluator, type Outcome } from '@globalts/core';
import { MAX_THREADS, type JobRunner, type JournalSink } from '@globalts/core/runtime';
import { z } from 'zod';
import type { ProblemContext } from '../context';
import type { ThreadPool } from './pool';
import type { JobSetup } from './protocol';

const parameters = z.object({
  workers: z
    .int()
    .min(1)
    .max(MAX_THREADS)
    .optional()
    .meta({
      description: 'The number of threads; one for each core by default.',
      aliases: ['threads'],
    }),
});

export class Threads implements Evaluator {
  static readonly description =
    'Calls the objective on worker threads, which load it from its file.';
  static readonly parameters = parameters;

  readonly workers: number;
  private startedPool: ThreadPool | undefined = undefined;

  constructor({ workers }: z.output<typeof parameters>) {
    this.workers = workers ?? Math.min(availableParallelism(), MAX_THREADS);
  }

  get capacity(): number {
    return this.pool.capacity;
  }

  async beginRun(context: ProblemContext): Promise<void> {
    if (context.script === undefined) throw new InputError('Threads needs the problem as a file.');
    const { ThreadPool } = await import('./pool');
    this.startedPool = await ThreadPool.start(this.workers, context);
  }

  evaluate(x: number[]): Promise<Outcome> {
    return this.pool.evaluate(x);
  }

  /** Lets whole jobs travel. `journal` takes the points that a worker did not live to record. */
  runJobs(setup: JobSetup, journal: JournalSink | undefined): JobRunner {
    return this.pool.runJobs(setup, journal);
  }

  async close(): Promise<void> {
    await this.startedPool?.close();
  }

  private get pool(): ThreadPool {
    if (!this.startedPool) throw new Error('Threads evaluates only within a run.');
    return this.startedPool;
  }
}
