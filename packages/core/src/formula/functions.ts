// What a formula can compute. Nothing else can be reached from one.
import type { Choice } from '../problem/levels';

export type Value = Choice | readonly number[];

/** Two numbers that differ by this share are equal, as 0.1 + 0.2 and 0.3 should be. */
const EQUALITY = 1e-12;

export const CONSTANTS = new Map([['pi', Math.PI]]);

const areEqual = (a: Choice, b: Choice) =>
  typeof a === 'number' && typeof b === 'number'
    ? a === b || Math.abs(a - b) < EQUALITY * Math.max(Math.abs(a), Math.abs(b), 1e-3)
    : a === b;

/** A text is no number, whatever it says. */
export const toNumber = (value: Value) =>
  typeof value === 'number' ? value : typeof value === 'boolean' ? Number(value) : NaN;

const numeric =
  (compute: (a: number, b: number) => Choice) =>
  (a: Choice, b: Choice): Choice =>
    compute(toNumber(a), toNumber(b));

const OPERATORS = new Map<string, (a: Choice, b: Choice) => Choice>([
  ['+', numeric((a, b) => a + b)],
  ['-', numeric((a, b) => a - b)],
  ['*', numeric((a, b) => a * b)],
  ['/', numeric((a, b) => a / b)],
  ['%', numeric((a, b) => a % b)],
  ['^', numeric(Math.pow)],
  ['<', numeric((a, b) => a < b)],
  ['<=', numeric((a, b) => a <= b)],
  ['>', numeric((a, b) => a > b)],
  ['>=', numeric((a, b) => a >= b)],
  ['==', areEqual],
  ['!=', (a, b) => !areEqual(a, b)],
  ['and', (a, b) => Boolean(a) && Boolean(b)],
  ['or', (a, b) => Boolean(a) || Boolean(b)],
]);

const SIGNS = new Map<string, (a: Choice) => Choice>([
  ['+', toNumber],
  ['-', (a) => -toNumber(a)],
  ['!', (a) => !a],
]);

const { abs, sqrt, cbrt, exp, log, log10, log2, sin, cos, tan, asin, acos, atan } = Math;
const { sinh, cosh, tanh, floor, ceil, round, sign, atan2, hypot, pow } = Math;
const OF_ONE = new Map(
  Object.entries({
    ...{ abs, sqrt, cbrt, exp, log, ln: log, log10, log2, sin, cos, tan, asin, acos, atan },
    ...{ sinh, cosh, tanh, floor, ceil, round, sign },
  }),
);
const OF_TWO = new Map(Object.entries({ atan2, hypot, pow }));

const sum = (list: readonly number[]) => list.reduce((total, each) => total + each, 0);
const OF_LISTS = new Map<string, (list: readonly number[]) => number>([
  ['min', (list) => list.reduce((a, b) => Math.min(a, b))],
  ['max', (list) => list.reduce((a, b) => Math.max(a, b))],
  ['sum', sum],
  ['mean', (list) => sum(list) / list.length],
]);

export const FUNCTION_NAMES = [...OF_ONE.keys(), ...OF_TWO.keys(), ...OF_LISTS.keys(), 'if'];

export function arityOf(name: string): number | 'any' | undefined {
  if (OF_LISTS.has(name)) return 'any';
  return OF_ONE.has(name) ? 1 : OF_TWO.has(name) ? 2 : name === 'if' ? 3 : undefined;
}

export const reducesLists = (name: string) => OF_LISTS.has(name);

export const isList = (value: Value): value is readonly number[] => Array.isArray(value);

/** Applies an operator or a function. All but min, max, sum and mean work on each item of a list. */
export function apply(name: string, operands: readonly Value[]): Value {
  const reduce = OF_LISTS.get(name);
  if (reduce) {
    const lists = operands.map((each) => (isList(each) ? each : [toNumber(each)]));
    const all = lists.length === 1 ? lists[0] : lists.flat();
    return all.length > 0 ? reduce(all) : NaN;
  }
  const list = operands.find(isList);
  if (!list) return applyToItems(name, operands as Choice[]);
  if (operands.some((each) => isList(each) && each.length !== list.length)) return NaN;
  const itemsAt = (k: number) => operands.map((each) => (isList(each) ? each[k] : each));
  return list.map((_, k) => toNumber(applyToItems(name, itemsAt(k))));
}

function applyToItems(name: string, items: readonly Choice[]): Choice {
  const [a, b] = items;
  if (name === 'if') return a ? b : items[2];
  const operator = items.length === 1 ? SIGNS.get(name) : OPERATORS.get(name);
  if (operator) return operator(a, b);
  return OF_ONE.get(name)?.(toNumber(a)) ?? OF_TWO.get(name)?.(toNumber(a), toNumber(b)) ?? NaN;
}
