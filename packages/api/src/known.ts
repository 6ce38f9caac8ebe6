// Earlier evaluations, from a list, a table or a journal.
import { InputError, type EvaluationTerms, type Outcome } from '@globalts/core';
import {
  deriverFor,
  faultIn,
  goalNamesOf,
  inputsOf,
  isPaid,
  isRecord,
  measureOf,
  messageOf,
  namesOf,
  quote,
  readerSetupOf,
  readPoint,
  recordReader,
  Requirements,
  toOutcome,
  type KnownRecord,
  type Problem,
} from '@globalts/core/runtime';
import type { KnownEntry, Platform } from './platform';

/** The outputs that an answer must have. */
export function neededNames(problem: Problem): string[] {
  const { limits, exported } = problem;
  return inputsOf(
    [...(exported ? ['value'] : []), ...goalNamesOf(problem), ...limits.map(({ name }) => name)],
    problem,
  );
}

export const isPath = (item: unknown): item is string | URL =>
  typeof item === 'string' || item instanceof URL;

/** Of several answers for one point, the run uses the last, and under noise their mean. */
export async function readKnown(
  given: string | URL | readonly unknown[],
  problem: Problem,
  terms: EvaluationTerms,
  platform: Platform,
  warn: (sentence: string) => void,
): Promise<KnownRecord[]> {
  let entries: KnownEntry[] = [];
  const items = [given].flat();
  // The files come first, so a listed point corrects one in a file.
  for (const path of items.filter(isPath))
    entries = entries.concat(await platform.readKnown(path, problem));
  entries = entries.concat(items.flatMap((item, k) => (isPath(item) ? [] : entryOf(item, k))));
  const records = [];
  const misfits = [];
  const requirements = new Requirements(problem);
  for (const { place, x: stated, answer } of entries) {
    const x = pointOf(stated, problem, place);
    const broken = typeof x === 'string' ? undefined : requirements.brokenAt(x);
    if (typeof x === 'string') misfits.push(x);
    else if (broken !== undefined)
      misfits.push(`${place} breaks the requirement ${quote(broken)}.`);
    else records.push({ x, outcome: await completed(x, answer, problem, terms, place) });
  }
  if (misfits.length > 0)
    warn(
      `${misfits.length} of the known points cannot be taken by this problem's variables, and were left out. The first: ${misfits[0]}`,
    );
  return records;
}

function entryOf(item: unknown, k: number): KnownEntry {
  const place = `known[${k}]`;
  if (!isRecord(item) || !('x' in item))
    throw new InputError(
      `${place}: expected a point with its answer, such as { x: [1, 2], value: 3 }; received ${quote(item)}.`,
    );
  const { x, ...answer } = item;
  return { place, x, answer };
}

/** A point of the right form may still lie outside the present bounds. It then gives the reason. */
function pointOf(stated: unknown, problem: Problem, place: string): number[] | string {
  try {
    return readPoint(stated, problem, `${place}: x`);
  } catch (error) {
    const names = namesOf(problem);
    const list: unknown =
      isRecord(stated) && Object.keys(stated).every((name) => names.includes(name))
        ? names.map((name) => stated[name])
        : stated;
    const hasForm = (value: unknown, i: number) =>
      value === undefined
        ? problem.variables?.[i].when !== undefined
        : problem.variables?.[i].choices !== undefined || Number.isFinite(value);
    if (Array.isArray(list) && list.length === names.length && list.every(hasForm))
      return (error as Error).message;
    throw error;
  }
}

/** Adds the formulas, and the constraints that are functions. */
export async function measured(
  x: readonly number[],
  answer: unknown,
  problem: Problem,
  terms: EvaluationTerms,
): Promise<Outcome> {
  return measureOf(
    problem,
    { ...terms, sparesObjective: false },
    () => answer as Outcome,
  )(x.slice());
}

/** Adds what the answer lacks and can be computed, and checks the whole. */
export async function completed(
  x: number[],
  answer: unknown,
  problem: Problem,
  terms: EvaluationTerms,
  place: string,
): Promise<Outcome> {
  const given = withFormulas(answer, x, problem, place);
  const fault = faultIn(given);
  if (fault !== undefined)
    throw new InputError(
      `${place}: ${fault.replace('The objective must return', 'the answer must be')}`,
    );
  const { inequalities, equalities } = problem.code;
  const hasThem =
    typeof given !== 'number' &&
    isPaid(given) &&
    given.inequalities.length >= inequalities.length &&
    given.equalities.length >= equalities.length;
  const outcome = hasThem
    ? given
    : await measured(x, given, { ...problem, outputs: undefined }, terms);
  const { reason } = recordReader(readerSetupOf(problem), { tolerances: terms.equalityTolerance })(
    outcome,
  );
  if (reason !== undefined) throw new InputError(`${place}: this answer cannot be used. ${reason}`);
  return outcome;
}

/** A stored answer has lost its lists, so where a formula cannot be worked out again, its stored number stands. */
function withFormulas(
  answer: unknown,
  x: readonly number[],
  problem: Problem,
  place: string,
): Outcome {
  const stored = toOutcome(answer);
  try {
    return toOutcome(deriverFor(problem)?.(answer, x) ?? answer);
  } catch (error) {
    const outputs = (typeof stored === 'object' && stored.outputs) || {};
    if (Object.keys(problem.outputs ?? {}).some((name) => name in outputs)) return stored;
    throw new InputError(`${place}: this answer cannot be used. ${messageOf(error)}`);
  }
}
