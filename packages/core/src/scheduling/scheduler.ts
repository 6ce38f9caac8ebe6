import { optimizerFault } from '../evaluation/recorder';
import type { StopReason } from '../result';
import { awaitsBatchTail, type Running } from './batch-tail';
import type { CommitOrder } from './commit-order';
import { nextTurn } from './event-loop';
import type { Job, JobState } from './job';
import type { JobRecorder } from './job-recorder';
import { leaseSize, marginFor } from './lease-size';
import { Reserves } from './reserves';
import type { Stall } from './stall';
import type { Totals } from './totals';

/** A run that takes this many steps in a row without paying for an evaluation has stalled. */
const LONGEST_STALL = 100_000;
/** Turns of the event loop without any progress, after which a run is taken to wait for its evaluator. */
const QUIET_TURNS = 4;

export interface Submission<T> {
  readonly recorder: JobRecorder;
  /** Called when the job gets a lane, so that it can be placed by what is known by then. */
  readonly open: () => Job<T>;
  /** The number of points in the first request, where that is known. */
  readonly wanted: number;
  /** It goes before waiting work whose priority is a higher number. */
  readonly priority?: number;
  /** The number of jobs that were asked for together. */
  readonly batch?: number;
  readonly deliver: (result: T) => void;
}

/** A job that has left the queue. */
interface Lane {
  readonly submission: Submission<unknown>;
  readonly job: Job<unknown>;
  /** The committed evaluations at that time. */
  readonly openedAt: number;
  /** The job's steps when its last lease was committed. */
  steps: number;
  wanted: number;
  lease: Lease | undefined;
}

/** Permission to take some steps, with their cost set aside from the budget. */
interface Lease {
  readonly size: number;
  readonly margin: number;
  /** Infinity while all `parallelism` places on the virtual clock are taken. */
  startTick: number;
  isStarted: boolean;
  outcome: JobState<unknown> | undefined;
}

export interface SchedulerSetup {
  readonly totals: Totals;
  readonly parallelism: number;
  readonly ordered: boolean;
  /** Only for an unordered run with a journal. */
  readonly order: CommitOrder | undefined;
  readonly budget: number;
  /** Those of earlier sessions, ascending. Each is spent as it was then, before the next holds. */
  readonly earlierBudgets: readonly number[];
  readonly target: number;
  readonly stall?: Stall;
  /** The number of points that there are, if each is paid for only once. */
  readonly gridSize: number;
  /** Whether the optimizer cannot tell which of its points are the same, so that it would go on asking for them. */
  readonly hasManyRepeats?: boolean;
  /** Called whenever the run can do nothing more until a point is answered. */
  readonly onIdle?: () => void;
}

/**
 * Keeps up to `parallelism` jobs going, and makes the run independent of timing.
 *
 * Jobs advance by leases. A lease reserves its steps from the budget beforehand, so the budget is
 * exact without any talk between workers. Leases are committed in the order of a virtual clock on
 * which every step takes one tick. All that the optimizer can observe changes only at a commit, so
 * it sees the same history on any evaluator; and while evaluations take about equally long, the
 * virtual order is the real one.
 *
 * Work beyond `parallelism` gets its lease ahead of time. Since nothing in a lease depends on when
 * it runs, a worker that finishes early starts on one instead of waiting for its own commit.
 */
export class Scheduler {
  readonly reserves = new Reserves();
  private committed = 0;
  private leased = 0;
  private margins = 0;
  private sleeps = 0;
  private unleasedJobs = 0;
  private budgetsSpent = 0;
  private now = 0;
  private unpaidSteps = 0;
  private stopReason: StopReason | undefined = undefined;

  private queue: Submission<unknown>[] = [];
  private nextInQueue = 0;
  /** In the order of submission, which settles ties on the clock. */
  private lanes: Lane[] = [];
  private wake: () => void = () => undefined;

  constructor(private readonly setup: SchedulerSetup) {
    setup.totals.onHalt = () => this.wake();
  }

  /** Those of the committed leases, less what was refunded. */
  get evaluations(): number {
    return this.committed - this.setup.totals.credit;
  }

  get isGridExhausted(): boolean {
    return this.evaluations >= this.setup.gridSize;
  }

  /** The first budget of an earlier session that has not been spent. */
  get plannedBudget(): number | undefined {
    return this.setup.earlierBudgets.find((budget) => budget > this.evaluations);
  }

  private get earlierBudget(): number | undefined {
    return this.setup.earlierBudgets.at(this.budgetsSpent);
  }

  submit<T>(submission: Submission<T>): void {
    const { queue } = this;
    const { priority = Infinity } = submission;
    let place = queue.length;
    while (place > this.nextInQueue && (queue[place - 1].priority ?? -Infinity) > priority) place--;
    queue.splice(place, 0, submission as Submission<unknown>);
    this.wake();
  }

  /**
   * A job that evaluates nothing needs no lease. The clock stands still until it is done, so the run
   * takes the same course as if the optimizer had done that work itself.
   */
  submitUnleased<T>(job: Promise<T>): Promise<T> {
    this.unleasedJobs++;
    return new Promise((resolve) => {
      const deliver = () => {
        this.unleasedJobs--;
        if (!this.isHalted()) resolve(job);
        this.wake();
      };
      job.then(deliver, deliver);
    });
  }

  /** A job that has been answered may go on to its next point without any word to the scheduler. */
  lookAgain(): void {
    this.wake();
  }

  /** Grants no further lease. Those in flight run out, since cutting them would depend on timing. */
  stop(reason: StopReason): void {
    this.stopReason ??= reason;
    this.wake();
  }

  async run(): Promise<StopReason> {
    const { totals } = this.setup;
    let hasDelivered = true;
    while (totals.haltReason === undefined) {
      // Let the optimizer finish reacting to one result before it can see the next.
      if (hasDelivered) await nextTurn();
      if (this.unleasedJobs > 0) {
        if (!this.isHalted()) await this.sleep();
        hasDelivered = true;
        continue;
      }
      if (this.stopReason === undefined) this.grantLeases();
      this.clockIn();

      if (this.lanes.some((lane) => lane.lease)) {
        const lane = await this.nextToCommit();
        hasDelivered = lane !== undefined && this.commit(lane);
      } else if (this.stopReason !== undefined) {
        if (!this.isHalted()) return this.stopReason;
      } else if (this.lanes.length > 0 && (this.reserves.next()?.from ?? Infinity) < this.budget) {
        this.spendReserve();
        hasDelivered = true;
      } else if (this.lanes.length > 0 && this.earlierBudget !== undefined) {
        this.budgetsSpent++;
      } else if (this.lanes.length > 0) {
        this.stopReason = 'maxEvaluations';
      } else if (!this.isHalted()) {
        await this.sleep();
        hasDelivered = true;
      }
    }
    return totals.haltReason;
  }

  /** After a halt, waits for the evaluations under way, until the deadline. */
  async drain(deadline: Promise<void>): Promise<void> {
    const grace = { isOver: false };
    void deadline.then(() => {
      grace.isOver = true;
      this.wake();
    });
    const isBusy = () => this.lanes.some(({ lease }) => lease?.isStarted && !lease.outcome);
    while (!grace.isOver && isBusy()) await this.sleep();
  }

  private spendReserve(): void {
    const reserve = this.reserves.next();
    const [lanes, queue] = [this.lanes, this.queue.slice(this.nextInQueue)];
    [this.lanes, this.queue, this.nextInQueue] = [[], [], 0];
    reserve?.spend().then(
      () => {
        this.lanes.unshift(...lanes);
        this.queue = this.queue.concat(queue);
        this.wake();
      },
      (cause: unknown) => this.setup.totals.halt('error', optimizerFault(cause)),
    );
  }

  private get budget(): number {
    return this.earlierBudget ?? this.setup.budget;
  }

  private isHalted(): boolean {
    return this.setup.totals.haltReason !== undefined;
  }

  private sleep(): Promise<void> {
    const { onIdle } = this.setup;
    if (onIdle) void this.watchForIdleness(onIdle);
    return new Promise((resolve) => {
      this.wake = () => {
        this.sleeps++;
        resolve();
      };
    });
  }

  private async watchForIdleness(onIdle: () => void): Promise<void> {
    const { totals } = this.setup;
    const { sleeps } = this;
    let [quiet, begun] = [0, -1];
    while (this.sleeps === sleeps) {
      quiet = begun === totals.begun ? quiet + 1 : 0;
      begun = totals.begun;
      if (quiet === QUIET_TURNS) {
        onIdle();
        return;
      }
      await nextTurn();
    }
  }

  private grantLeases(): void {
    const recorded = this.setup.order?.next;
    if (recorded) this.openEarly(recorded.job);
    while (this.nextInQueue < this.queue.length && this.mayOpen(this.queue[this.nextInQueue])) {
      this.open(this.queue[this.nextInQueue++]);
    }
    if (2 * this.nextInQueue > this.queue.length) {
      this.queue = this.queue.slice(this.nextInQueue);
      this.nextInQueue = 0;
    }

    for (const lane of this.lanes) if (!lane.lease) this.grantLease(lane);
  }

  private open(submission: Submission<unknown>): Lane {
    const { wanted } = submission;
    const [job, openedAt] = [submission.open(), this.committed];
    const lane = { submission, job, openedAt, steps: 0, wanted, lease: undefined };
    this.lanes.push(lane);
    return lane;
  }

  /**
   * Work with a priority gets no lease ahead, and waits while more urgent work is due to end: that
   * will ask for its next points at once, and should find the workers free.
   */
  private mayOpen({ priority }: Submission<unknown>): boolean {
    const { parallelism, ordered } = this.setup;
    // One lane never waits for a commit, and a lease ahead would only let it pass the target.
    if (priority === undefined)
      return this.lanes.length < (parallelism === 1 ? 1 : 2 * parallelism);
    if (this.setup.order?.next && this.lanes.length > 0) return false;
    const isDue = ({ submission, lease }: Lane) =>
      (submission.priority ?? Infinity) < priority &&
      lease &&
      (ordered ? lease.startTick < this.now : lease.outcome);
    if (this.lanes.length >= parallelism || this.lanes.some(isDue)) return false;
    return ordered || !awaitsBatchTail(this.running, priority, parallelism);
  }

  private get running(): Running[] {
    return this.lanes.map(({ submission: { priority = Infinity, batch = 1 }, openedAt }) => ({
      priority,
      batch,
      age: this.committed - openedAt,
    }));
  }

  private grantLease(lane: Lane): void {
    const { parallelism, target, stall, totals } = this.setup;
    const { evaluations, available } = this;
    const hasAnswer = totals.committedBest.exists;
    const free = available - this.margins;
    const terms = {
      available,
      evaluations,
      parallelism,
      target,
      hasAnswer,
      mayStall: stall !== undefined,
    };
    const size = Math.min(leaseSize(lane.wanted, terms), free);
    if (size <= 0) return;
    const margin = parallelism > 1 ? Math.min(marginFor(size), free - size) : 0;
    lane.lease = { size, margin, startTick: Infinity, isStarted: false, outcome: undefined };
    this.leased += size;
    this.margins += margin;
  }

  /** The evaluations that are neither committed nor leased, nor kept for a reserve. */
  private get available(): number {
    const limit = Math.min(this.reserves.next()?.from ?? Infinity, this.budget);
    return Math.min(limit - this.evaluations - this.leased, Number.MAX_SAFE_INTEGER);
  }

  /** Gives the free places on the virtual clock to the oldest jobs. */
  private clockIn(): void {
    let free = this.setup.parallelism;
    for (const { lease } of this.lanes) if (lease && lease.startTick < Infinity) free--;
    for (const { lease } of this.lanes) {
      if (lease?.startTick === Infinity && free-- > 0) lease.startTick = this.now;
    }
  }

  /** Starts every lease on the clock, and others for as long as a worker is really free. */
  private startLeases(): void {
    let free = this.setup.parallelism;
    for (const { lease } of this.lanes) if (lease?.isStarted && !lease.outcome?.isDone) free--;
    for (const { lease, job } of this.lanes) {
      if (lease && !lease.isStarted && (free-- > 0 || lease.startTick < Infinity))
        this.start(job, lease);
    }
  }

  private start(job: Job<unknown>, lease: Lease): void {
    lease.isStarted = true;
    void job.advance(lease.size).then((outcome) => {
      lease.outcome = outcome;
      this.wake();
    });
  }

  private async nextToCommit(): Promise<Lane | undefined> {
    while (!this.isHalted()) {
      this.startLeases();
      const lane = this.setup.ordered
        ? this.firstOnClock()
        : (this.nextAsRecorded() ?? this.earliestFinished());
      if (lane?.lease?.outcome) return lane;
      // An evaluation that has just begun may have halted the run already.
      if (!this.isHalted()) await this.sleep();
    }
    return undefined;
  }

  /** The lane whose lease ends first on the virtual clock, once that is certain. */
  private firstOnClock(): Lane | undefined {
    const first = this.earliestFinished();
    return first && tickOf(first) < Infinity && !this.awaitsLaggard(first) ? first : undefined;
  }

  /** When work with a priority was opened was a matter of timing, which a replay does not have. */
  private openEarly(job: number): Lane | undefined {
    const place = this.queue.findIndex(
      ({ recorder, priority }, k) =>
        k >= this.nextInQueue && recorder.job === job && priority !== undefined,
    );
    if (place < 0) return undefined;
    const lane = this.open(this.queue.splice(place, 1)[0]);
    this.grantLease(lane);
    return lane;
  }

  /** The lane whose turn it is by the journal. Turns that no longer apply are passed over. */
  private nextAsRecorded(): Lane | undefined {
    const { order } = this.setup;
    while (order?.next) {
      const { job, isDone } = order.next;
      const lane =
        this.lanes.find(({ submission }) => submission.recorder.job === job) ?? this.openEarly(job);
      if (lane?.lease && (isDone || !lane.lease.outcome?.isDone)) {
        if (!lane.lease.isStarted) this.start(lane.job, lane.lease);
        return lane;
      }
      order.skip();
    }
    return undefined;
  }

  private earliestFinished(): Lane | undefined {
    let first: Lane | undefined;
    for (const lane of this.lanes) {
      if (lane.lease?.outcome && (!first || tickOf(lane) < tickOf(first))) first = lane;
    }
    return first;
  }

  /** Whether a running lease could still end before `first`. If so, it is watched. */
  private awaitsLaggard(first: Lane): boolean {
    let tickToPass = tickOf(first) + 1;
    for (const lane of this.lanes) {
      // Lanes after `first` lose a tie to it.
      if (lane === first) tickToPass--;
      if (lane.lease && !lane.lease.outcome && tickOf(lane) < tickToPass) {
        lane.job.watch(lane.steps + tickToPass - lane.lease.startTick, () => this.wake());
        return true;
      }
    }
    return false;
  }

  /** Returns whether the optimizer was given a result. */
  private commit(lane: Lane): boolean {
    const { lease, submission } = lane;
    if (!lease?.outcome) return false;
    const { outcome } = lease;
    const paid = submission.recorder.commit();
    this.setup.order?.note({ job: submission.recorder.job, isDone: outcome.isDone });

    if (this.setup.ordered) this.now = tickOf(lane);
    this.leased -= lease.size;
    this.margins -= lease.margin;
    this.committed += paid;
    this.unpaidSteps = paid > 0 ? 0 : this.unpaidSteps + Math.max(1, outcome.steps - lane.steps);
    lane.steps = outcome.steps;
    lane.lease = undefined;

    if (submission.recorder.best.reaches(this.setup.target)) this.stopReason = 'target';
    if (this.setup.stall?.isReachedAt(this.evaluations)) this.stopReason ??= 'stallEvaluations';
    // On a grid that is exhausted, the searches under way may still finish from the cache.
    const patience =
      this.isGridExhausted || this.setup.hasManyRepeats
        ? Math.min(500 + 10 * this.evaluations, LONGEST_STALL)
        : LONGEST_STALL;
    if (this.unpaidSteps >= patience) this.stopReason ??= 'stalled';

    if (!outcome.isDone) {
      lane.wanted = outcome.wanted;
      return false;
    }
    this.lanes.splice(this.lanes.indexOf(lane), 1);
    if (this.stopReason === undefined) submission.deliver(outcome.result);
    return true;
  }
}

/** The tick that the lane's lease ended at, or has at least reached. */
function tickOf({ lease, job, steps }: Lane): number {
  return lease ? lease.startTick + (lease.outcome ?? job).steps - steps : Infinity;
}
