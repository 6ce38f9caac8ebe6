// An optimizer cannot unlearn. So when a study's past or its problem changes, the optimizer begins
// anew, and gets all that has been evaluated as known points.
import { InputError, type Minimum } from '@globalts/core';
import {
  Domain,
  isPaid,
  keyOf,
  presentPoint,
  PROBE_JOB,
  putToRest,
  Requirements,
  type JournalRecord,
  type KnownRecord,
  type Problem,
  type UserPoint,
} from '@globalts/core/runtime';
import type { JournalFile, RunRequest } from '@globalts/journal';
import { completed, measured } from './known';
import type { Preparation } from './prepare';
import type { Trials } from './trials';

type Claim = { file: JournalFile; request: RunRequest } | undefined;

/** Brings the trials and the journal up to date. Resolves to the evaluations from before the last restart. */
export async function restartIfDue(
  trials: Trials,
  claim: Claim,
  preparation: Preparation,
): Promise<JournalRecord[]> {
  const { file, request } = claim ?? {};
  await trials.load(file);
  const records = file?.contents.records;
  if (!trials.isOutdated && !file?.hasChanged)
    return records?.probes.map((index) => records.at(index)) ?? [];

  // A plain run may have shared the journal.
  const ofTrials = new Set(trials.points.map(keyOf));
  const others = [...(records ?? [])].filter(
    ({ key, outcome, isLost }) => !ofTrials.has(key) && isPaid(outcome) && !isLost,
  );
  const { evaluations } = trials;
  [trials.isOutdated, trials.restartedAt] = [false, trials.size];
  const answered = [];
  for (const { x, outcome } of evaluations)
    answered.push({
      key: keyOf(x),
      outcome: await measured(x, outcome, preparation.problem, preparation.terms).catch(
        () => outcome,
      ),
    });
  const earlier = [...others, ...answered].map((record, step) => ({
    ...record,
    job: PROBE_JOB,
    step,
  }));
  if (request) await file?.restart(request, trials.restartedAt, earlier);
  return earlier;
}

/** A setting between two steps of its variable stands at the one that was asked for, or else at the nearer. */
function onGrid(used: readonly number[], trials: Trials, domain: Domain): number[] {
  if (domain.integerAxes.length === 0) return [...used];
  const asked = domain.scale(trials.askedFor(used));
  const nearest = domain.locate(domain.scale(used));
  return used.map((value, i) => {
    const axis = domain.axesAt([i]).find((each) => domain.integerAxes.includes(each));
    if (axis === undefined) return value;
    const [below, here, above] = [-1, 0, 1].map(
      (count) => domain.locate(domain.shift(asked, axis, count))[i],
    );
    return value > below && value < above ? here : nearest[i];
  });
}

/** The minima at the settings that were really used. */
export function asMeasured(
  minima: readonly Minimum<UserPoint>[],
  trials: Trials,
  problem: Problem,
): Minimum<UserPoint>[] {
  const domain = new Domain(problem);
  const textOf = (x: readonly number[]) => JSON.stringify(presentPoint([...x], problem));
  const all = trials.evaluations.map(({ x }) => x).filter((x) => domain.contains(x));
  const places = new Map([
    ...all.map((x) => [textOf(onGrid(x, trials, domain)), x] as const),
    ...all.map((x) => [textOf(x), x] as const),
  ]);
  return minima.map((minimum) => {
    const x = places.get(JSON.stringify(minimum.x));
    return x ? { ...minimum, x: presentPoint([...x], problem) } : minimum;
  });
}

/** What the optimizer is shown of the earlier evaluations. */
export async function asKnown(
  earlier: readonly JournalRecord[],
  trials: Trials,
  { problem, terms }: Preparation,
  warn: (sentence: string) => void,
): Promise<KnownRecord[]> {
  const [domain, requirements] = [new Domain(problem), new Requirements(problem)];
  const [exact, shifted, unusable]: [KnownRecord[], KnownRecord[], string[]] = [[], [], []];
  for (const { key, outcome } of earlier) {
    // The value that stands for an absent variable follows its bounds, which may have changed.
    const stated = putToRest(JSON.parse(key) as number[], problem);
    if (!domain.contains(stated)) continue;
    const x = onGrid(stated, trials, domain);
    if (requirements.brokenAt(x) !== undefined) continue;
    try {
      (keyOf(x) === key ? exact : shifted).push({
        x,
        outcome: await completed(x, outcome, problem, terms, key),
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unusable.push(error.message);
    }
  }
  if (unusable.length > 0)
    warn(
      `${unusable.length} earlier answer(s) lack what the problem now needs, and count as failed until they are corrected. At ${unusable[0]}`,
    );
  return [...shifted, ...exact];
}
