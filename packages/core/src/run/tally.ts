import { compareEvaluations, FAILED, type Evaluation } from '../evaluation/evaluation';
import { isPaid } from '../evaluation/outcome';
import type { RecordReader } from '../evaluation/reader';
import type { JournalRecord } from '../evaluation/stages/journal';

/** How far a run has come. */
export interface Tally {
  readonly evaluations: number;
  readonly failures: number;
  /** `x` is in the user's coordinates. */
  readonly best?: Evaluation & { readonly x: number[] };
}

/** Adds journal records to a run's tally. Of equal points the earlier stays the best. */
export function withRecords(
  tally: Tally,
  records: Iterable<JournalRecord>,
  read: RecordReader,
): Tally {
  let { evaluations, failures, best } = tally;
  for (const { key, outcome, isLost } of records) {
    if (!isPaid(outcome) || isLost) continue;
    const evaluation = read(outcome);
    evaluations++;
    if (evaluation.objective === FAILED) failures++;
    else if (!best || compareEvaluations(evaluation, best) < 0)
      best = { ...evaluation, x: JSON.parse(key) as number[] };
  }
  return { evaluations, failures, best };
}
