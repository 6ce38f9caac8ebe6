// An outcome is an answer in the one form in which it travels: through evaluators, the journal and
// the cache. It holds the user's own numbers, so it stays true under any goal, limits or sign.
import { distance } from 'fastest-levenshtein';
import type { ConstrainedOutcome, Outcome } from '../interfaces';
import { quote } from '../messages';
import { isRecord } from '../problem/variables';

const LISTS = ['inequalities', 'equalities', 'residuals'] as const;
const MOST = { inequalities: 10_000, equalities: 10_000, residuals: 1_000_000, outputs: 10_000 };

/** A list under such a name would be passed over in silence, and the problem changed by that. */
const isMisnamed = (name: string) =>
  [...LISTS, 'constraints'].some(
    (right) => distance(name.toLowerCase().replace(/y$/, 'ies'), right) <= 2,
  );

const isList = (list: unknown): list is ArrayLike<number> =>
  Array.isArray(list) || (ArrayBuffer.isView(list) && 'length' in list);

/** It is a copy, since the objective may fill the same array again. */
function copyOf(list: unknown): number[] {
  return (Array.isArray(list) ? list.slice() : isList(list) ? Array.from(list) : list) as number[];
}

/** Anything but numbers under this name is the user's own, as it is in a problem without data. */
function predictionsIn(field: unknown): number[] | undefined {
  if (!isList(field)) return undefined;
  const list = Array.from(field, (each: unknown) => (each === null ? NaN : each));
  return list.every((each) => typeof each === 'number') ? list : undefined;
}

/** Sorts an answer's fields. An outcome stays as it is, and so does what is wrong: see `faultIn`. */
export function toOutcome(answer: unknown): Outcome {
  if (!isRecord(answer) || isList(answer)) return answer as number;
  const { value, residuals, inequalities = [], equalities = [], ...others } = answer;
  const fields = Object.entries(others);
  const outputs = [...fields, ...Object.entries(isRecord(others.outputs) ? others.outputs : {})]
    .filter(([, output]) => typeof output === 'number')
    .concat(fields.filter(([name, list]) => (isList(list) || isRecord(list)) && isMisnamed(name)));
  const predicted = predictionsIn(others.predicted);
  const isBare = value === undefined && residuals === undefined && !predicted;
  return {
    ...(value !== undefined && { value: value as number }),
    inequalities: copyOf(inequalities),
    equalities: copyOf(equalities),
    ...(residuals !== undefined && { residuals: copyOf(residuals) }),
    ...(predicted && { predicted }),
    ...((outputs.length > 0 || isBare) && {
      outputs: Object.fromEntries(outputs) as Record<string, number>,
    }),
  };
}

/** Whether the objective was called for this outcome, and not spared by a penalty. */
export function isPaid(outcome: Outcome): boolean {
  return (
    !isRecord(outcome) ||
    'value' in outcome ||
    'residuals' in outcome ||
    'predicted' in outcome ||
    'outputs' in outcome
  );
}

/** Why this is no outcome, in a sentence; nothing if it is one. */
export function faultIn(outcome: unknown): string | undefined {
  if (typeof outcome === 'number') return undefined;
  if (!isRecord(outcome) || isList(outcome)) {
    return `The objective must return a number, but returned ${quote(outcome)}. An object such as { value } or { residuals } is allowed too.`;
  }
  const { value = 0, outputs = {} } = outcome as Partial<ConstrainedOutcome>;
  if (typeof value !== 'number')
    return `The objective must return a number as its value, but returned ${quote(value)}.`;

  const names = Object.keys(outputs);
  if (names.length > MOST.outputs) return tooMany(names.length, 'outputs');
  const misnamed = names.find((name) => typeof outputs[name] !== 'number');
  if (misnamed !== undefined)
    return `The objective returned a list named ${quote(misnamed)}, which would have no effect. Allowed: ${LISTS.join(', ')}, and numbers by name.`;

  for (const kind of LISTS) {
    const { [kind]: list = [] } = outcome;
    if (!Array.isArray(list))
      return `The objective must return its ${kind} as an array of numbers, but returned ${quote(list)}.`;
    if (list.length > MOST[kind]) return tooMany(list.length, kind);
    const wrong = list.findIndex((number) => typeof number !== 'number');
    if (wrong >= 0)
      return `${kind}[${wrong}] must return a number, but returned ${quote(list[wrong])}.`;
  }
  return undefined;
}

function tooMany(count: number, kind: keyof typeof MOST): string {
  return `The objective returned ${count} ${kind}; at most ${MOST[kind]} are allowed.`;
}

export function hasNoValue(outcome: Outcome): boolean {
  return Number.isNaN(
    typeof outcome === 'number' ? outcome : (outcome as Partial<ConstrainedOutcome> | null)?.value,
  );
}
