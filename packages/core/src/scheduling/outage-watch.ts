import { hasNoValue, isPaid } from '../evaluation/outcome';
import type { Place, Recorder } from '../evaluation/recorder';
import type { OutageGuard } from '../evaluation/stages/outage';
import { keyOf, type Source } from '../evaluation/stages/source';
import { andThen } from '../promises';
import { Streak } from './streak';

/** What a resumed run has in its journal. */
interface Past {
  /** These have been paid for. */
  readonly recordedProbes: number;
  readonly provenPoint: readonly number[] | undefined;
  /** If so, it may have ended when a probe was due. */
  readonly wasInterrupted: boolean;
}

interface Call {
  readonly point: readonly number[];
  isAnswered: boolean;
  hasWorked: boolean;
  breakdown: 'live' | 'replayed' | undefined;
  /** The number of the commit that made it known. */
  commit: number;
}

interface WatchedLease {
  readonly commitsBefore: number;
  /** In the order asked. The streak has seen the first `seen` of them. */
  readonly calls: Call[];
  seen: number;
  /** By step, the calls that have yet to be answered. */
  readonly open: Map<number, Call>;
  /** With a cache: the same as `calls`, for finding one. */
  readonly distinct: Set<Call>;
  streak: Streak;
  readonly spares: number;
  /** The calls that led to a probe. */
  readonly probed: Set<Call>;
}

/**
 * Decides when the guard probes for an outage. A probe costs an evaluation, so the decision must not
 * depend on timing. Streaks of breakdowns are therefore counted in the two orders that repeat: that of
 * the steps within a lease, and that of the commits.
 */
export class OutageWatch {
  private committed = new Streak();
  private commits = 0;
  private readonly leases = new Map<number, WatchedLease>();
  /** With a cache, which job makes a call is a matter of timing, so it counts for all that ask for it in time. */
  private readonly cached: Map<string, Call> | undefined;
  private recordedProbes: number;
  private readonly hasEarlierSuccess: boolean;
  private readonly wasInterrupted: boolean;

  constructor(
    private readonly guard: Pick<OutageGuard, 'probe' | 'isProbing'>,
    hasCache: boolean,
    past: Past | undefined,
  ) {
    this.cached = hasCache ? new Map() : undefined;
    this.recordedProbes = past?.recordedProbes ?? 0;
    this.hasEarlierSuccess = past?.provenPoint !== undefined;
    this.wasInterrupted = past?.wasInterrupted ?? false;
  }

  /** Whether the last commits hold a suspect streak, for which the budget had no probe left. */
  get isInDoubt(): boolean {
    return this.committed.isSuspect;
  }

  get isProbing(): boolean {
    return this.guard.isProbing;
  }

  /** `spares` is the number of probes that the budget holds ready for this lease. */
  grant({ job }: Recorder, spares: number): void {
    this.leases.set(job, {
      commitsBefore: this.commits,
      calls: [],
      seen: 0,
      open: new Map(),
      distinct: new Set(),
      // If all leases went on with a streak, each would probe for it.
      streak: this.committed.branch(this.leases.size === 0),
      spares,
      probed: new Set(),
    });
  }

  /** The stage that sees the answers, wherever they come from. */
  before<R extends Recorder>(source: Source<R>): Source<R> {
    return (x, recorder, step) => {
      const lease = this.leases.get(recorder.job);
      const call = lease && this.enter(x, lease);
      if (!call) return source(x, recorder, step);
      lease.open.set(step, call);
      return andThen(source(x, recorder, step), (outcome) => {
        lease.open.delete(step);
        call.isAnswered = true;
        // A point that a barrier spared says nothing about the simulator.
        call.hasWorked = !hasNoValue(outcome) && isPaid(outcome);
        this.follow(lease, recorder);
        return outcome;
      });
    };
  }

  noteBreakdown({ job, step }: Place, origin: Call['breakdown']): void {
    const call = this.leases.get(job)?.open.get(step);
    if (call) call.breakdown = origin;
  }

  /** Returns the probes that the budget owes for the lease. It has `room` for so many evaluations. */
  commit(recorder: Recorder, room: number): number {
    const { committed } = this;
    const lease = this.leases.get(recorder.job);
    if (!lease) return 0;
    this.leases.delete(recorder.job);
    this.commits++;
    let last: Call | undefined;
    for (const call of lease.calls) {
      if (call.commit === Infinity) {
        call.commit = this.commits;
        // Replayed calls are judged by what their own session knew.
        if (call.breakdown === 'live' && this.hasEarlierSuccess) committed.canProbe = true;
        extend(committed, call);
        if (call.breakdown) last = call;
      }
      if (lease.probed.has(call)) committed.endAsChance();
    }
    const probes = lease.probed.size;
    if (!last || !committed.isSuspect || probes >= room) return probes;
    return this.chargeProbe(committed, last, recorder) ? probes + 1 : probes;
  }

  /** After an outage, what the streaks took for bad regions is void. */
  forget(): void {
    this.committed = new Streak();
    this.committed.canProbe = true;
    for (const lease of this.leases.values()) {
      lease.streak = this.committed.branch(false);
      lease.calls.splice(0, lease.seen);
      lease.seen = 0;
    }
  }

  /** Adds the call for a point to the lease, unless the cache is sure to have its answer already. */
  private enter(x: readonly number[], lease: WatchedLease): Call | undefined {
    const { cached } = this;
    const key = cached ? keyOf(x) : '';
    const call = cached?.get(key) ?? {
      point: x.slice(),
      isAnswered: false,
      hasWorked: false,
      breakdown: undefined,
      commit: Infinity,
    };
    if (cached) {
      if (call.commit <= lease.commitsBefore || lease.distinct.has(call)) return undefined;
      cached.set(key, call);
      lease.distinct.add(call);
    }
    lease.calls.push(call);
    return call;
  }

  private follow(lease: WatchedLease, recorder: Recorder): void {
    const { calls, streak, probed } = lease;
    while (calls.at(lease.seen)?.isAnswered) {
      const call = calls[lease.seen++];
      extend(streak, call);
      const isDue = call.breakdown && streak.isSuspect && probed.size < lease.spares;
      if (isDue && this.chargeProbe(streak, call, recorder)) probed.add(call);
    }
  }

  /** Ends a suspect streak with a probe, new or recorded. Returns false if there is none to charge. */
  private chargeProbe(streak: Streak, { breakdown }: Call, recorder: Recorder): boolean {
    const isRecorded = breakdown === 'replayed' && this.recordedProbes-- > 0;
    const isNew = breakdown === 'live' || this.wasInterrupted;
    if (!isRecorded && !(isNew && this.guard.probe(recorder))) return false;
    streak.endAsChance();
    return true;
  }
}

function extend(streak: Streak, { point, hasWorked, breakdown }: Call): void {
  if (hasWorked) streak.addSuccess(point);
  else if (breakdown) streak.addBreakdown(point);
}
