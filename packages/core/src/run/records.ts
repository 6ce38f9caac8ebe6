import type { Progress } from '../result';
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

/** Adds journal records to a run's totals. Of equal points the earlier stays the best. */
export function withRecords(
  tally: Tally,
  records: readonly JournalRecord[],
  { feasibility, maximize }: Problem,
): Tally {
  let { evaluations, failures, best } = tally;
  for (const record of records.filter(({ outcome }) => isPaid(outcome))) {
    const outcome = maximize ? negated(record.outcome) : record.outcome;
    const [value = NaN, miss = 0] =
      typeof outcome === 'number'
        ? [outcome]
        : [outcome.value, feasibility?.infeasibility(outcome)];
    evaluations++;
    if (!(value < Infinity && miss < Infinity)) failures++;
    else if (!best || (miss - (best.violation ?? 0) || value - best.value) < 0)
      best = toBest(JSON.parse(record.key) as number[], value, miss);
  }
  return { evaluations, failures, best };
}
