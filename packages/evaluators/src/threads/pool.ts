import { FailedPoint, InputError, type Outcome } from '@globalts/core';
import {
  after,
  Domain,
  failureMessage,
  messageOf,
  recordFailure,
  timedOut,
  widthOf,
  type JobRunner,
  type JournalSink,
  type Shape,
  type ShardCall,
} from '@globalts/core/runtime';
import type { ProblemContext } from '../context';
import type { JobSetup, Runtime } from './protocol';
import { Thread } from './thread';
import { ThreadJob, type Dispatcher } from './thread-job';
import type { Worker } from './worker';

/** Answers with more numbers would make the shared log too large, so their points travel one by one. */
const WIDEST_ANSWER = 256;
/** Above this cost a round trip for each point is negligible, and lets a search's batches spread. */
const EXPENSIVE_MS = 5;

/** A worker gives up on a slow promise by itself. It is killed only if it does not even do that. */
const KILL_DELAY_SECONDS = 0.1;
/** What a shard may take for its own work. */
const SHARD_SECONDS = 10;

/** One of several points that were on a thread when it died. Each is tried again on a thread to itself. */
const SUSPECT = Symbol('suspect');

interface Borrower {
  readonly thread: Thread | undefined;
  readonly lend: (thread: Thread) => void;
}

/**
 * Evaluates on worker threads. The first points travel one by one; once they show the objective
 * to be cheap and synchronous, whole searches and chunks of points travel instead.
 */
export class ThreadPool {
  private readonly threads: readonly Thread[];
  private readonly borrowers: Borrower[] = [];
  private isAsynchronous = false;
  private hasCrashedInJob = false;
  private suspects = 0;
  private timedEvaluations = 0;
  private milliseconds = 0;
  private shards = 0;

  private constructor(
    count: number,
    runtime: Runtime,
    private readonly context: ProblemContext,
  ) {
    const { terms } = context;
    const problem = { ...context.problem, code: undefined };
    this.threads = Array.from({ length: count }, () => new Thread(runtime, { problem, terms }));
  }

  /** Resolves once every worker has loaded the problem. */
  static async start(
    count: number,
    runtime: Runtime,
    context: ProblemContext,
  ): Promise<ThreadPool> {
    const pool = new ThreadPool(count, runtime, context);
    try {
      await Promise.all(pool.threads.map((thread) => thread.connect()));
    } catch (cause) {
      await pool.close();
      throw new InputError(messageOf(cause), { cause });
    }
    return pool;
  }

  get capacity(): number {
    return this.isAsynchronous ? Infinity : this.threads.length;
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

  runJobs(setup: JobSetup, journal: JournalSink | undefined): JobRunner {
    const { problem, terms, logger } = this.context;
    const domain = new Domain(problem);
    const dispatcherFor = (shape: Shape): Dispatcher => {
      // A named range gives two inequalities, and the value may be an output too.
      const width = widthOf(shape) + 2 * problem.limits.length + 1;
      const layout = { dimension: domain.dimension, width, outputs: [...shape.outputs, 'value'] };
      return {
        terms: { setup, shape, layout },
        borrow: (thread, work) => this.borrow(thread, work),
        observe: (evaluations, milliseconds) => this.observe(evaluations, milliseconds),
        reportCrash: (point, reason, recorder, step) => {
          this.hasCrashedInJob = true;
          const x = domain.locate(point);
          logger?.warn(failureMessage(x, problem, reason));
          if (journal) recordFailure(journal, x, reason, recorder, step);
        },
      };
    };
    return {
      // A time limit is kept from outside, one point at a time, and so is the count of breakdowns.
      accepts: (shape) =>
        terms.timeoutSeconds === undefined &&
        !this.hasCrashedInJob &&
        !this.isAsynchronous &&
        this.milliseconds < EXPENSIVE_MS * this.timedEvaluations &&
        widthOf(shape) <= WIDEST_ANSWER,
      evaluate: (points, shape, recorder) =>
        new ThreadJob({ points }, recorder, dispatcherFor(shape)),
      search: (search, shape, recorder) => new ThreadJob(search, recorder, dispatcherFor(shape)),
      collect: () => this.threads.forEach(({ log }) => log?.collect()),
      halt: () => this.threads.forEach(({ log }) => log?.halt()),
    };
  }

  /** The threads take shards in turn. The worker that replaces a dead one has none, and says so. */
  placeShard(): (call: object) => Promise<object | undefined> {
    const home = this.threads[this.shards++ % this.threads.length];
    return (call) =>
      this.occupy(home, async (thread) => {
        const worker = await thread.connect();
        // An objective that has timed out may still block the thread.
        const cancel = this.killAfterTimeout(worker, SHARD_SECONDS);
        try {
          return await worker.run('consult', call as ShardCall);
        } catch (error) {
          if (error !== worker.death) throw error;
          return undefined;
        } finally {
          cancel();
        }
      });
  }

  async close(): Promise<void> {
    this.borrowers.length = 0;
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private borrow<T>(wanted: Thread | undefined, work: (thread: Thread) => Promise<T>): Promise<T> {
    const idle = (wanted ? [wanted] : this.threads).find(({ load }) => load === 0);
    if (idle) return this.occupy(idle, work);
    return new Promise((resolve) => {
      this.borrowers.push({ thread: wanted, lend: (thread) => resolve(this.occupy(thread, work)) });
    });
  }

  private observe(evaluations: number, milliseconds: number): void {
    this.timedEvaluations += evaluations;
    this.milliseconds += milliseconds;
  }

  private async evaluateOn(thread: Thread, x: number[]): Promise<Outcome | typeof SUSPECT> {
    const worker = await thread.connect();
    const cancel = this.killAfterTimeout(worker, KILL_DELAY_SECONDS);
    try {
      const reply = await worker.run('evaluate', x);
      if ('failure' in reply) throw new FailedPoint(reply.failure);
      if ('error' in reply) throw reply.error;
      this.isAsynchronous ||= reply.wasAsynchronous;
      this.observe(1, reply.milliseconds);
      return reply.outcome;
    } catch (error) {
      if (error === worker.death && worker.casualties > 1) return SUSPECT;
      throw error;
    } finally {
      cancel();
    }
  }

  private killAfterTimeout(worker: Worker, graceSeconds: number): () => void {
    const { timeoutSeconds } = this.context.terms;
    return after(timeoutSeconds && timeoutSeconds + graceSeconds, () =>
      worker.kill(timedOut(timeoutSeconds)),
    );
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
