import { compareEvaluations, FAILED, type Evaluation } from '../evaluation/evaluation';
import { meanOf } from '../evaluation/known';
import { isPaid } from '../evaluation/outcome';
import type { RecordReader } from '../evaluation/reader';
import type { JournalRecord } from '../evaluation/stages/journal';
import { Domain } from '../problem/domain';
import { Requirements } from '../problem/requirements';
import type { RunSetup } from './setup';

/** `x` is in the user's coordinates. */
export type Placed = Evaluation & { readonly x: readonly number[] };

/** How far a run has come. */
export interface Tally {
  readonly evaluations: number;
  readonly failures: number;
  readonly best?: Placed;
}

/** Adds journal records to a run's tally. Of equal points the earlier stays the best. */
export function withRecords(
  tally: Tally,
  records: Iterable<JournalRecord>,
  read: RecordReader,
  onSuccess?: (evaluation: Placed) => void,
): Tally {
  let { evaluations, failures, best } = tally;
  for (const { key, outcome, isLost } of records) {
    if (!isPaid(outcome) || isLost) continue;
    const evaluation = read(outcome);
    evaluations++;
    if (evaluation.objective === FAILED) {
      failures++;
      continue;
    }
    const placed = () => ({ ...evaluation, x: JSON.parse(key) as number[] });
    if (!best || compareEvaluations(evaluation, best) < 0) best = placed();
    onSuccess?.(placed());
  }
  return { evaluations, failures, best };
}

/**
 * Adds a study's evaluations from before its restart, which have been counted already. They hold the
 * settings that were really used, so they win a tie with what the optimizer was shown of them.
 */
export function withEarlier(
  tally: Tally,
  records: readonly JournalRecord[],
  { problem, known = [] }: Pick<RunSetup, 'problem' | 'known'>,
  read: RecordReader,
  onSuccess?: (evaluation: Placed) => void,
): Tally {
  const [domain, requirements] = [new Domain(problem), new Requirements(problem)];
  const all = records.map(({ key, outcome }) => ({
    ...read(outcome),
    key,
    x: JSON.parse(key) as number[],
  }));
  const sound = all.filter(({ objective }) => objective < FAILED);
  const allowed = sound.filter(
    ({ x }) => domain.contains(x) && requirements.brokenAt(x) === undefined,
  );
  if (onSuccess) allowed.forEach(onSuccess);
  const failures = tally.failures + all.length - sound.length;
  if (problem.noisy) {
    // With no budget left for repeats, one low value may be luck, and the point that was repeated most is the best guess.
    const groups = allowed.map(({ key }) => allowed.filter((each) => each.key === key));
    const most = groups
      .sort((a, b) => b.length - a.length || compareEvaluations(meanOf(a), meanOf(b)))
      .at(0);
    return { ...tally, failures, best: tally.best ?? (most && meanOf(most)) };
  }
  // If the budget was spent before the restart, the run has not even looked at the known points.
  const given = known.map(({ x, outcome }) => ({ ...read(outcome), x: [...x] }));
  const candidates = [...allowed, ...(tally.best ? [tally.best] : given)].filter(
    ({ objective }) => objective < FAILED,
  );
  return { ...tally, failures, best: candidates.sort(compareEvaluations).at(0) };
}
