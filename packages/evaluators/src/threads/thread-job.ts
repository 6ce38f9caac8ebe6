import { FailedPoint } from '@globalts/core';
import {
  FAILED,
  messageOf,
  type Job,
  type JobState,
  type Reading,
  type Recorder,
} from '@globalts/core/runtime';
import type { Assignment, JobTerms } from './protocol';
import type { Thread } from './thread';
import type { Worker } from './worker';

/** Crashes outside the objective after which a job is given up. */
const MOST_BLAMELESS_CRASHES = 3;

export interface Dispatcher {
  readonly terms: Omit<JobTerms, 'log'>;
  /** Runs `work` when the given thread, or else any, is free. */
  borrow<T>(thread: Thread | undefined, work: (thread: Thread) => Promise<T>): Promise<T>;
  observe(evaluations: number, milliseconds: number): void;
  /** Logs and journals a point that took its thread down. */
  reportCrash(point: readonly number[], reason: string, recorder: Recorder, step: number): void;
}

/**
 * The coordinator's handle on a job that runs in a worker. It keeps the readings that the job has
 * had, so that a new worker can bring the job back by replay if the old one dies.
 */
export class ThreadJob<T> implements Job<T> {
  private home: Thread | undefined = undefined;
  private worker: Worker | undefined = undefined;
  private isRunning = false;
  private finishedSteps = 0;
  private readonly readings: Reading[] = [];
  private blamelessCrashes = 0;
  private watcher: { steps: number; alarm: () => void } | undefined = undefined;

  constructor(
    private readonly assignment: Assignment,
    private readonly recorder: Recorder,
    private readonly dispatcher: Dispatcher,
  ) {}

  get steps(): number {
    return this.finishedSteps + (this.isRunning ? (this.home?.log?.begun ?? 0) : 0);
  }

  watch(steps: number, alarm: () => void): void {
    this.watcher = { steps, alarm };
    if (this.isRunning) this.home?.log?.watch(steps - this.finishedSteps, alarm);
  }

  advance(steps: number): Promise<JobState<T>> {
    return this.dispatcher.borrow(this.home, async (thread) => {
      this.home = thread;
      try {
        let state;
        while (!state) state = await this.attempt(thread, steps);
        this.finishedSteps = state.steps;
        return state;
      } catch (cause) {
        this.recorder.fail({ message: `A worker thread failed: ${messageOf(cause)}`, cause });
        return { steps: this.finishedSteps, isDone: false, wanted: 0 };
      } finally {
        this.watcher = undefined;
      }
    });
  }

  /** Resolves to nothing if the worker died and the lease is to be taken up again. */
  private async attempt(thread: Thread, steps: number): Promise<JobState<T> | undefined> {
    const { recorder, assignment, readings, finishedSteps } = this;
    const { job, scales } = recorder;
    const { worker, log } = await thread.connectForJobs(this.dispatcher.terms);
    const handover = worker === this.worker ? undefined : { assignment, readings, finishedSteps };
    this.worker = worker;

    log.open(recorder, readings);
    // The run may have ended while the worker got ready.
    if (recorder.isHalted) log.halt();
    this.isRunning = true;
    if (this.watcher) this.watch(this.watcher.steps, this.watcher.alarm);
    try {
      const reply = await worker
        .run('advance', { job, scales, steps, evaluations: readings.length, handover })
        .finally(() => {
          this.isRunning = false;
          log.close();
        });
      for (const { step, point, reason } of reply.rejections) recorder.reject(step, point, reason);
      if (reply.fault) recorder.fail(reply.fault);
      this.dispatcher.observe(reply.state.steps - finishedSteps, reply.milliseconds);
      return reply.state as JobState<T>;
    } catch (error) {
      if (!(error instanceof FailedPoint)) throw error;
      const culprit = log.failOpenEvaluation(recorder);
      if (culprit) {
        this.dispatcher.reportCrash(culprit, error.message, recorder, readings.length);
        readings.push(FAILED);
      } else if (++this.blamelessCrashes === MOST_BLAMELESS_CRASHES) {
        throw error;
      }
      return undefined;
    }
  }
}
