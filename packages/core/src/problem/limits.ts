import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { inLowerCase, isRecord } from './variables';

/** What is asked of one output: `min`, `max` or both, or else `equals`. */
export interface Limit {
  readonly min?: number;
  readonly max?: number;
  readonly equals?: number;
  /** How far from `equals` the output may be, in place of the run's tolerance for equalities. */
  readonly tolerance?: number;
}

export interface NamedLimit extends Limit {
  readonly name: string;
}

const LIMIT_FIELDS = ['min', 'max', 'equals', 'tolerance'];

/** Reads the option `constraints`. */
export function readLimits(given: unknown, place: string): NamedLimit[] | undefined {
  if (given === undefined) return undefined;
  if (!isRecord(given)) {
    throw new InputError(
      `${place}: expected limits on outputs by name, such as { stress: { max: 250 } }; received ${quote(given)}. Functions go into inequalities and equalities.`,
    );
  }
  return Object.entries(given)
    .filter(([, limit]) => limit !== undefined)
    .map(([name, limit]) => ({ name, ...readLimit(limit, `${place}: ${quote(name)}`) }));
}

function readLimit(given: unknown, place: string): Limit {
  const refuse = (received: string) =>
    new InputError(
      `${place} must have min, max or both, or else equals with a tolerance if wanted; received ${received}.`,
    );
  if (!isRecord(given)) throw refuse(quote(given));
  const fields = inLowerCase(given, place);
  const entries = Object.entries(fields).filter(([, number]) => number !== undefined);
  for (const [field, number] of entries) {
    if (!LIMIT_FIELDS.includes(field))
      throw new InputError(
        `${place} has the unknown field ${quote(field)}. ${suggest(field, LIMIT_FIELDS)}`,
      );
    if (!Number.isFinite(number))
      throw new InputError(
        `${place}: ${field} must be a finite number; received ${quote(number)}.`,
      );
  }

  const { min, max, equals, tolerance } = fields as Limit;
  const isRange = (min ?? max) !== undefined;
  if (isRange ? (equals ?? tolerance) !== undefined : equals === undefined)
    throw refuse(entries.map(([field]) => field).join(' and ') || 'none of them');
  if ((min ?? -Infinity) > (max ?? Infinity))
    throw new InputError(`${place}: min, ${quote(min)}, is above max, ${quote(max)}.`);
  if ((tolerance ?? 0) < 0)
    throw new InputError(`${place}: tolerance must be at least 0; received ${quote(tolerance)}.`);
  if (isRange && min === max) return { equals: min };
  // The order is fixed, because a journal compares limits as text.
  const ordered = Object.entries({ min, max, equals, tolerance });
  return Object.fromEntries(ordered.filter(([, number]) => number !== undefined));
}

/** The limits as g ≤ 0 and h = 0, in their order. A range gives its lower end first. */
export function levelsOf(limits: readonly NamedLimit[], outputOf: (name: string) => number) {
  const inequalities: number[] = [];
  const equalities: number[] = [];
  for (const { name, min, max, equals } of limits) {
    const output = outputOf(name);
    if (min !== undefined) inequalities.push(min - output);
    if (max !== undefined) inequalities.push(output - max);
    if (equals !== undefined) equalities.push(output - equals);
  }
  return { inequalities, equalities };
}

/** Limits are on outputs, so none holds for an answer without any. */
export function limitsInForce(
  limits: readonly NamedLimit[],
  outputs: object,
): readonly NamedLimit[] {
  return limits.length > 0 && Object.keys(outputs).length > 0 ? limits : [];
}
