import { messageOf, type Account, type Job, type JobState } from '@globalts/core/runtime';
import type { Assignment } from './protocol';
import type { Thread } from './thread';

export interface Dispatcher {
  /** Runs `work` when the given thread, or else any, is free. */
  borrow<T>(thread: Thread | undefined, work: (thread: Thread) => Promise<T>): Promise<T>;
  observe(evaluations: number, milliseconds: number): void;
}

/** The coordinator's handle on a job that runs in a worker. */
export class HostedJob<T> implements Job<T> {
  private home: Thread | undefined = undefined;
  private isRunning = false;
  private finishedSteps = 0;
  private watcher: { steps: number; alarm: () => void } | undefined = undefined;

  constructor(
    private readonly id: number,
    private readonly assignment: Assignment,
    private readonly account: Account,
    private readonly dispatcher: Dispatcher,
  ) {}

  get steps(): number {
    return this.finishedSteps + (this.isRunning && this.home ? this.home.log.begun : 0);
  }

  watch(steps: number, alarm: () => void): void {
    this.watcher = { steps, alarm };
    if (this.isRunning) this.home?.log.watch(steps - this.finishedSteps, alarm);
  }

  advance(steps: number): Promise<JobState<T>> {
    return this.dispatcher.borrow(this.home, async (thread) => {
      const assignment = this.home ? undefined : this.assignment;
      this.home = thread;
      this.isRunning = true;
      thread.log.open(this.account);
      if (this.watcher) this.watch(this.watcher.steps, this.watcher.alarm);
      try {
        const { state, fault, milliseconds } = await thread.request('advance', {
          job: this.id,
          steps,
          assignment,
        });
        thread.log.close();
        if (fault) this.account.fail(fault);
        this.dispatcher.observe(state.steps - this.finishedSteps, milliseconds);
        this.finishedSteps = state.steps;
        return state as JobState<T>;
      } catch (cause) {
        thread.log.close();
        this.account.fail({ message: `A worker thread failed: ${messageOf(cause)}`, cause });
        return { steps: this.finishedSteps, isDone: false, wanted: 0 };
      } finally {
        this.isRunning = false;
        this.watcher = undefined;
      }
    });
  }
}
