import {
  InputError,
  type Evaluator,
  type ModuleConfig,
  type Outcome,
  type Point,
} from '@globalts/core';
import {
  messageOf,
  type Account,
  type Host,
  type Job,
  type SearchEnd,
  type SearchOrder,
} from '@globalts/core/runtime';
import { HostedJob, type Dispatcher } from './hosted-job';
import type { WorkerSetup } from './protocol';
import { Thread } from './thread';

/** Above this cost a round trip for each point is negligible, and lets a search's batches spread. */
const EXPENSIVE_MS = 5;

export interface PoolSetup {
  readonly threads: number;
  /** A module whose default export comes from `serve`. */
  readonly workerFile: URL;
  readonly dimension: number;
  /** False if a worker cannot work out the value to minimise by itself. */
  readonly canHostJobs: boolean;
  readonly worker: WorkerSetup<unknown>;
}

interface Borrower {
  readonly thread: Thread | undefined;
  readonly lend: (thread: Thread) => void;
}

/**
 * Evaluates on worker threads. The first points travel one by one; once they show the objective
 * to be cheap and synchronous, whole searches and chunks of points travel instead.
 */
export class ThreadPool implements Evaluator, Host, Dispatcher {
  private readonly borrowers: Borrower[] = [];
  private jobs = 0;
  private isAsynchronous = false;
  private timedEvaluations = 0;
  private milliseconds = 0;

  private constructor(
    private readonly threads: readonly Thread[],
    private readonly canHostJobs: boolean,
  ) {}

  /** Resolves once every worker has loaded the problem. */
  static async start({
    threads: count,
    workerFile,
    dimension,
    canHostJobs,
    worker,
  }: PoolSetup): Promise<ThreadPool> {
    const threads = Array.from({ length: count }, () => new Thread(workerFile, dimension));
    const pool = new ThreadPool(threads, canHostJobs);
    try {
      await Promise.all(
        threads.map((thread) => thread.request('open', { setup: worker, log: thread.log.buffer })),
      );
    } catch (cause) {
      await pool.close();
      throw new InputError(
        `The problem could not be loaded on a worker thread: ${messageOf(cause)}`,
        { cause },
      );
    }
    return pool;
  }

  get workers(): number {
    return this.threads.length;
  }

  get capacity(): number {
    return this.isAsynchronous ? Infinity : this.workers;
  }

  get wantsJobs(): boolean {
    return (
      this.canHostJobs &&
      !this.isAsynchronous &&
      this.milliseconds < EXPENSIVE_MS * this.timedEvaluations
    );
  }

  evaluate(x: number[]): Promise<Outcome> {
    const work = async (thread: Thread) => {
      const { outcome, wasAsynchronous, milliseconds } = await thread.request('evaluate', { x });
      this.isAsynchronous ||= wasAsynchronous;
      this.observe(1, milliseconds);
      return outcome;
    };
    if (!this.isAsynchronous) return this.borrow(undefined, work);
    // Calls that mostly wait can share a thread.
    return this.occupy(
      this.threads.reduce((a, b) => (b.load < a.load ? b : a)),
      work,
    );
  }

  evaluatePoints(points: readonly Point[], account: Account): Job<number[]> {
    return new HostedJob(this.jobs++, { points }, account, this);
  }

  search(optimizer: ModuleConfig, order: SearchOrder, account: Account): Job<SearchEnd> {
    return new HostedJob(this.jobs++, { optimizer, order }, account, this);
  }

  borrow<T>(wanted: Thread | undefined, work: (thread: Thread) => Promise<T>): Promise<T> {
    const idle = (wanted ? [wanted] : this.threads).find(({ load }) => load === 0);
    if (idle) return this.occupy(idle, work);
    return new Promise((resolve) => {
      this.borrowers.push({ thread: wanted, lend: (thread) => resolve(this.occupy(thread, work)) });
    });
  }

  observe(evaluations: number, milliseconds: number): void {
    this.timedEvaluations += evaluations;
    this.milliseconds += milliseconds;
  }

  collect(): void {
    for (const { log } of this.threads) log.collect();
  }

  halt(): void {
    for (const { log } of this.threads) log.halt();
  }

  async close(): Promise<void> {
    this.borrowers.length = 0;
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private async occupy<T>(thread: Thread, work: (thread: Thread) => Promise<T>): Promise<T> {
    thread.load++;
    try {
      return await work(thread);
    } finally {
      if (--thread.load === 0) {
        const next = this.borrowers.findIndex((borrower) => (borrower.thread ?? thread) === thread);
        if (next >= 0) this.borrowers.splice(next, 1)[0].lend(thread);
      }
    }
  }
}
