import { availableParallelism } from 'node:os';
import { InputError, type Evaluator, type Outcome } from '@globalts/core';
import { MAX_THREADS, type JobRunner, type JournalSink } from '@globalts/core/runtime';
import { z } from 'zod';
import type { ProblemContext } from '../context';
import type { ThreadPool } from './pool';
import type { JobSetup, Runtime } from './protocol';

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
  runtime: z
    .enum(['worker_threads', 'child_process'])
    .default('worker_threads')
    .describe(
      'A process survives crashes that take a thread and the whole run down, but each point has to travel to it.',
    ),
});

export interface SearchTerms {
  readonly setup: JobSetup;
  /** Takes the points that a worker did not live to record. */
  readonly sink: JournalSink | undefined;
}

export class Threads implements Evaluator {
  static readonly description =
    'Calls the objective on worker threads, which load it from its file.';
  static readonly parameters = parameters;

  readonly workers: number;
  private readonly runtime: Runtime;
  private startedPool: ThreadPool | undefined = undefined;

  constructor({ workers, runtime }: z.output<typeof parameters>) {
    this.runtime = runtime;
    this.workers = workers ?? Math.min(availableParallelism(), MAX_THREADS);
  }

  get capacity(): number {
    return this.pool.capacity;
  }

  async beginRun(context: ProblemContext): Promise<void> {
    if (context.script === undefined) throw new InputError('Threads needs the problem as a file.');
    const { ThreadPool } = await import('./pool');
    this.startedPool = await ThreadPool.start(this.workers, this.runtime, context);
  }

  evaluate(x: number[]): Promise<Outcome> {
    return this.pool.evaluate(x);
  }

  /** Whole searches report through shared memory, which a process does not have. */
  runSearches({ setup, sink }: SearchTerms): JobRunner | undefined {
    return this.runtime === 'worker_threads' ? this.pool.runJobs(setup, sink) : undefined;
  }

  placeShard(): ReturnType<ThreadPool['placeShard']> {
    return this.pool.placeShard();
  }

  async close(): Promise<void> {
    await this.startedPool?.close();
  }

  private get pool(): ThreadPool {
    if (!this.startedPool) throw new Error('Threads evaluates only within a run.');
    return this.startedPool;
  }
}
