import type { VariableData } from '../data';

export const count = (number: number) => number.toLocaleString('en');

export const rounded = (number: number, digits = 7) =>
  Number.isSafeInteger(number) ? String(number) : String(Number(number.toPrecision(digits)));

/** Short enough for an axis, at any order of magnitude. */
export function tick(number: number): string {
  const short = Number(number.toPrecision(6));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

export const share = (shown: number, all: number, things: string) =>
  shown < all ? `${count(shown)} of ${count(all)} ${things}` : `All ${count(all)} ${things}`;

/** A point with its choices by name. */
export const spelt = (x: readonly number[], variables: readonly VariableData[]) =>
  variables.map(({ choices }, i) => choices?.[x[i]] ?? x[i]);
