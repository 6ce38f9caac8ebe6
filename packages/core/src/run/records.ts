import type { Progress } from '../result';
import { infeasibility } from './problem';
import type { JournalRecord } from './sources/journal';
import { isPaid } from './sources/source';

export type Tally = Pick<Progress, 'evaluations' | 'failures' | 'best'>;

/** The objective's value, NaN if the point failed, and how infeasible the point is. */
export function assess(
  { outcome }: JournalRecord,
  equalityTolerance: number,
): { value: number; infeasibility: number } {
  const miss = typeof outcome === 'number' ? 0 : infeasibility(outcome, equalityTolerance);
  const value = typeof outcome === 'number' ? outcome : (outcome.value ?? NaN);
  return { value: value < Infinity && miss < Infinity ? value : NaN, infeasibility: miss };
}

/** Adds journal records to a run's totals. Of equal points the earlier stays the best. */
export function withRecords(
  tally: Tally,
  records: readonly JournalRecord[],
  equalityTolerance: number,
): Tally {
  let { evaluations, failures, best } = tally;
  for (const record of records.filter(({ outcome }) => isPaid(outcome))) {
    const { value, infeasibility } = assess(record, equalityTolerance);
    evaluations++;
    if (Number.isNaN(value)) {
      failures++;
    } else if (!best || (infeasibility - (best.violation ?? 0) || value - best.value) < 0) {
      best = {
        x: JSON.parse(record.key) as number[],
        value,
        feasible: infeasibility === 0,
        ...(infeasibility > 0 && { violation: infeasibility }),
      };
    }
  }
  return { evaluations, failures, best };
}
