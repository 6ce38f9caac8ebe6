import { hasNoValue, isPaid } from '../evaluation/outcome';
import type { Place, Recorder } from '../evaluation/recorder';
import type { OutageGuard } from '../evaluation/stages/outage';
import { keyOf, type Source } from '../evaluation/stages/source';
import { andThen } from '../promises';
import { Streak } from './streak';

interface Call {
  readonly point: readonly number[];
  isAnswered: boolean;
  hasWorked: boolean;
  breakdown: 'live' | 'replayed' | undefined;
  /** The number of the commit that made it known. */
  commit: number;
}

interface Lease {
  readonly commitsBefore: number;
  /** In the order asked. The streak has seen the first `seen` of them. */
  readonly calls: Call[];
  seen: number;
  /** By step, the calls that have yet to be answered. */
  readonly open: Map<number, Call>;
  readonly shared: Set<Call>;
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
  private committed: Streak;
  private commits = 0;
  private readonly leases = new Map<number, Lease>();
  /** With a cache, which job makes a call is a matter of timing, so it counts for all that ask for it in time. */
  private readonly cached: Map<string, Call> | undefined;

  /** `recordedProbes` are in the journal, and so have been paid for. */
  constructor(
    private readonly guard: Pick<OutageGuard, 'probe' | 'isProbing' | 'canProbe'>,
    hasCache: boolean,
    private recordedProbes: number,
  ) {
    this.committed = new Streak(guard.canProbe);
    this.cached = hasCache ? new Map() : undefined;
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
      shared: new Set(),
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
        extend(committed, call);
        if (call.breakdown) last = call;
      }
      if (lease.probed.has(call)) committed.endAsChance();
    }
    const probes = lease.probed.size;
    if (!last || !committed.isSuspect || probes >= room) return probes;
    return this.probe(committed, last, recorder) ? probes + 1 : probes;
  }

  /** After an outage, what the streaks took for bad regions is void. */
  forget(): void {
    this.committed = new Streak(true);
    for (const lease of this.leases.values()) {
      lease.streak = new Streak(true);
      lease.calls.splice(0, lease.seen);
      lease.seen = 0;
    }
  }

  /** Nothing for a point that the lease gets from the cache at any timing. */
  private enter(x: readonly number[], lease: Lease): Call | undefined {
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
      if (call.commit <= lease.commitsBefore || lease.shared.has(call)) return undefined;
      cached.set(key, call);
      lease.shared.add(call);
    }
    lease.calls.push(call);
    return call;
  }

  private follow(lease: Lease, recorder: Recorder): void {
    const { calls, streak, probed } = lease;
    while (calls.at(lease.seen)?.isAnswered) {
      const call = calls[lease.seen++];
      extend(streak, call);
      const isDue = call.breakdown && streak.isSuspect && probed.size < lease.spares;
      if (isDue && this.probe(streak, call, recorder)) probed.add(call);
    }
  }

  /** Returns whether the budget is to be charged. */
  private probe(streak: Streak, { breakdown }: Call, recorder: Recorder): boolean {
    streak.endAsChance();
    return breakdown === 'live' ? this.guard.probe(recorder) : this.recordedProbes-- > 0;
  }
}

function extend(streak: Streak, { point, hasWorked, breakdown }: Call): void {
  if (hasWorked) streak.addSuccess(point);
  else if (breakdown) streak.addBreakdown(point);
}
