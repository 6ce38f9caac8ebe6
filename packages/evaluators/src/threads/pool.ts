import {
  InputError,
  type Evaluator,
  type Logger,
  type ModuleConfig,
  type Outcome,
  type Point,
} from '@globalts/core';
import {
  after,
  Domain,
  failureMessage,
  messageOf,
  recordFailure,
  timedOut,
  type Account,
  type Host,
  type Job,
  type JournalSink,
  type SearchEnd,
  type SearchOrder,
} from '@globalts/core/runtime';
import { HostedJob, type Dispatcher } from './hosted-job';
import type { WorkerSetup } from './protocol';
import { Thread } from './thread';

/** Above this cost a round trip for each point is negligible, and lets a search's batches spread. */
const EXPENSIVE_MS = 5;

/** A worker gives up on a slow promise by itself. It is killed only if it does not even do that. */
const KILL_DELAY_SECONDS = 0.1;

/** One of several points that were on a thread when it died. Each is tried again on a thread to itself. */
const SUSPECT = Symbol('suspect');

export interface PoolSetup {
  readonly threads: number;
  /** A module whose default export comes from `serve`. */
  readonly workerFile: URL;
  readonly logger: Logger | undefined;
  /** Takes the points that a worker did not live to record. */
  readonly journal: JournalSink | undefined;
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
  private isAsynchronous = false;
  private suspects = 0;
  private timedEvaluations = 0;
  private milliseconds = 0;

  private readonly threads: readonly Thread[];

  private constructor(private readonly setup: PoolSetup) {
    this.threads = Array.from(
      { length: setup.threads },
      () => new Thread(setup.workerFile, setup.worker),
    );
  }

  /** Resolves once every worker has loaded the problem. */
  static async start(setup: PoolSetup): Promise<ThreadPool> {
    const pool = new ThreadPool(setup);
    try {
      await Promise.all(pool.threads.map((thread) => thread.connect()));
    } catch (cause) {
      await pool.close();
      throw new InputError(messageOf(cause), { cause });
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
      this.setup.canHostJobs &&
      !this.isAsynchronous &&
      this.milliseconds < EXPENSIVE_MS * this.timedEvaluations
    );
  }

  async evaluate(x: number[]): Promise<Outcome> {
    const work = (thread: Thread) => this.evaluateOn(thread, x);
    // Calls that mostly wait can share a thread.
    let outcome = await (this.isAsynchronous && this.suspects === 0
      ? this.occupy(
          this.threads.reduce((a, b) => (b.load < a.load ? b : a)),
          work,
        )
      : this.borrow(undefined, work));
    while (outcome === SUSPECT) {
      this.suspects++;
      outcome = await this.borrow(undefined, work).finally(() => this.suspects--);
    }
    return outcome;
  }

  evaluatePoints(points: readonly Point[], account: Account): Job<number[]> {
    return new HostedJob({ points }, account, this);
  }

  search(optimizer: ModuleConfig, order: SearchOrder, account: Account): Job<SearchEnd> {
    return new HostedJob({ optimizer, order }, account, this);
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

  reportCrash(point: Point, reason: string, account: Account, step: number): void {
    const { worker, logger, journal } = this.setup;
    const x = new Domain(worker.space, worker.start).locate(point);
    logger?.warn(failureMessage(x, worker.space, reason));
    if (journal) recordFailure(journal, x, reason, account, step);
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

  private async evaluateOn(thread: Thread, x: number[]): Promise<Outcome | typeof SUSPECT> {
    const worker = await thread.connect();
    const { timeoutSeconds } = this.setup.worker;
    const cancel = after(timeoutSeconds && timeoutSeconds + KILL_DELAY_SECONDS, () =>
      worker.kill(timedOut(timeoutSeconds)),
    );
    try {
      const { outcome, wasAsynchronous, milliseconds } = await worker.request('evaluate', { x });
      this.isAsynchronous ||= wasAsynchronous;
      this.observe(1, milliseconds);
      return outcome;
    } catch (error) {
      if (error === worker.death && worker.casualties > 1) return SUSPECT;
      throw error;
    } finally {
      cancel();
    }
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
