// A variable with choices, values or a step is searched as a whole number: the index of its level.
import { InputError } from '../errors';
import { quote } from '../messages';
import type { Bounds } from './bounds';

export type Choice = string | number | boolean | null;

export interface LevelFields {
  readonly choices?: readonly Choice[];
  /** Ascending. */
  readonly values?: readonly number[];
  readonly step?: number;
}

const MOST_CHOICES = 1000;
const MOST_VALUES = 100_000;
/** With more steps in a range, rounding could not tell neighbours apart. */
const MOST_STEPS = 1e15;

/** Goes between a level's index and its value. */
export interface Levels {
  valueAt(index: number): number;
  /** That of the nearest level. */
  indexOf(value: number): number;
}

/** Nothing where the variable is its own index, as a choice is. */
export function levelsOf({ values, step }: LevelFields, min: number): Levels | undefined {
  if (step !== undefined) return stepsFrom(Number.isFinite(min) ? min : 0, step);
  return values && { valueAt: (i) => values[i], indexOf: (x) => nearestIn(values, x) };
}

/** Three steps of 0.1 give 0.3, as the user would write it. */
function stepsFrom(origin: number, step: number): Levels {
  const decimals = Math.max(decimalsOf(origin), decimalsOf(step));
  const tidy = (x: number) => (decimals <= 100 ? Number(x.toFixed(decimals)) + 0 : x);
  return {
    valueAt: (index) => tidy(origin + index * step),
    indexOf: (x) => Math.round((x - origin) / step) + 0,
  };
}

function decimalsOf(x: number): number {
  const [digits, exponent] = x.toExponential().split('e');
  return Math.max((digits.split('.').at(1)?.length ?? 0) - Number(exponent), 0);
}

function nearestIn(values: readonly number[], x: number): number {
  let [low, high] = [0, values.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= x) low = middle;
    else high = middle;
  }
  return x - values[low] <= values[high] - x ? low : high;
}

export function readChoices(given: unknown, place: string): Choice[] {
  const isChoice = (item: unknown) =>
    item === null || ['string', 'boolean'].includes(typeof item) || Number.isFinite(item);
  const allowed = 'texts, finite numbers, true, false or null';
  const choices = readList<Choice>(given, MOST_CHOICES, isChoice, allowed, `${place}: choices`);
  // A program and a CSV file get a choice as text, so 1 and "1" would be the same there.
  const texts = choices.map(String);
  const repeated = choices.findIndex((_, i) => texts.indexOf(texts[i]) < i);
  if (repeated >= 0)
    throw new InputError(`${place}: the choice ${quote(choices[repeated])} is given twice.`);
  return choices;
}

export function readValues(given: unknown, place: string): number[] {
  const allowed = 'finite numbers (other things are choices)';
  const list = readList<number>(given, MOST_VALUES, Number.isFinite, allowed, `${place}: values`);
  return [...new Set(list)].sort((a, b) => a - b);
}

function readList<T>(
  given: unknown,
  most: number,
  isAllowed: (item: unknown) => boolean,
  allowed: string,
  place: string,
): T[] {
  if (!Array.isArray(given) || given.length === 0 || given.length > most) {
    const received = Array.isArray(given) ? `${given.length} items` : quote(given);
    throw new InputError(`${place} must be a list of 1 to ${most} items; received ${received}.`);
  }
  const wrong = given.findIndex((item) => !isAllowed(item));
  if (wrong >= 0)
    throw new InputError(
      `${place} must be ${allowed}; item ${wrong + 1} is ${quote(given[wrong])}.`,
    );
  return given.slice() as T[];
}

/** Checks a step, and cuts the range at the last level. */
export function rangeInSteps(
  [min, max]: Bounds[number],
  step: unknown,
  place: string,
): Bounds[number] {
  if (typeof step !== 'number' || !(step > 0 && step < Infinity))
    throw new InputError(`${place}: step must be a number above 0; received ${quote(step)}.`);
  const size = Math.max(...[0, min, max].filter(Number.isFinite).map(Math.abs));
  if (size / step > MOST_STEPS)
    throw new InputError(
      `${place}: the step ${step} is lost in rounding at ${size}. Give a larger one, or none.`,
    );
  if (max === Infinity) return [min, max];
  const levels = stepsFrom(Number.isFinite(min) ? min : 0, step);
  const nearest = levels.indexOf(max);
  const last = levels.valueAt(nearest);
  // Three steps of 1/3 reach 1, whichever way they are rounded.
  return [min, last - max < 1e-9 * step ? Math.min(last, max) : levels.valueAt(nearest - 1)];
}
