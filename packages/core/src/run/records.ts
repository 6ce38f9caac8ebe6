import type { Outcome } from '../interfaces';
import type { Progress } from '../result';
import type { Feasibility } from './feasibility';
import type { Problem } from './problem';
import type { JournalRecord } from './sources/journal';
import { negated } from './sources/negation';
import { isPaid } from './sources/source';

export type Tally = Pick<Progress, 'evaluations' | 'failures' | 'best'>;

export function toBest(x: number[], value: number, infeasibility: number): Tally['best'] {
  return {
    x,
    value,
    feasible: infeasibility === 0,
    ...(infeasibility > 0 && { violation: infeasibility }),
  };
}

/** A recorded evaluation as the run judges it. The value is the one that is minimised. */
export interface Assessment {
  readonly value: number;
  readonly violation?: number;
}

export interface Judge extends Pick<Problem, 'maximize'> {
  readonly feasibility?: Pick<Feasibility, 'infeasibility'>;
}

/** Nothing if the objective was spared the point. */
export function assess(
  recorded: Outcome,
  { feasibility, maximize }: Judge,
): Required<Assessment> | 'failed' | undefined {
  if (!isPaid(recorded)) return undefined;
  const outcome = maximize ? negated(recorded) : recorded;
  const [value = NaN, violation = 0] =
    typeof outcome === 'number' ? [outcome] : [outcome.value, feasibility?.infeasibility(outcome)];
  return value < Infinity && violation < Infinity ? { value, violation } : 'failed';
}

/** Feasible points come first. Of equal points the earlier stays the best. */
export function isBetter(next: Required<Assessment>, best: Assessment | undefined): boolean {
  return !best || (next.violation - (best.violation ?? 0) || next.value - best.value) < 0;
}

/** Adds journal records to a run's totals. */
export function withRecords(tally: Tally, records: readonly JournalRecord[], judge: Judge): Tally {
  let { evaluations, failures, best } = tally;
  for (const { key, outcome } of records) {
    const verdict = assess(outcome, judge);
    if (!verdict) continue;
    evaluations++;
    if (verdict === 'failed') failures++;
    else if (isBetter(verdict, best))
      best = toBest(JSON.parse(key) as number[], verdict.value, verdict.violation);
  }
  return { evaluations, failures, best };
}
