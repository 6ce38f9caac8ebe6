import {
  compareEvaluations,
  FAILED,
  toEvaluation,
  type Evaluation,
} from '../evaluation/evaluation';
import { isPaid } from '../evaluation/outcome';
import { OutcomeReader, type ReaderSetup } from '../evaluation/reader';
import type { JournalRecord } from '../evaluation/stages/journal';
import type { ConstraintScales, Outcome } from '../interfaces';
import { messageOf } from '../messages';

/** How far a run has come. */
export interface Standing {
  readonly evaluations: number;
  readonly failures: number;
  /** `x` is in the user's coordinates. */
  readonly best?: Evaluation & { readonly x: number[] };
}

/** Reads a recorded outcome as the run did. An answer that it refused comes with the reason. */
export type RecordReader = (outcome: Outcome) => Evaluation & { readonly reason?: string };

export function recordReader(setup: ReaderSetup, scales: ConstraintScales): RecordReader {
  const reader = new OutcomeReader({ ...setup, penalty: undefined });
  return (outcome) => {
    try {
      return toEvaluation(reader.read(outcome, [], scales), []);
    } catch (error) {
      return { ...toEvaluation(FAILED, []), reason: messageOf(error) };
    }
  };
}

/** Adds journal records to a run's standing. Of equal points the earlier stays the best. */
export function withRecords(
  standing: Standing,
  records: Iterable<JournalRecord>,
  read: RecordReader,
): Standing {
  let { evaluations, failures, best } = standing;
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
