import type { VariableData } from '../data';
import { count } from '../digits';

export const percent = (part: number) =>
  `${part > 0 && part < 0.005 ? '<1' : part > 0.995 && part < 1 ? '>99' : Math.round(100 * part)} %`;

/** Short enough for an axis, at any order of magnitude. */
export function tick(number: number): string {
  const short = Number(number.toPrecision(6));
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

export const share = (shown: number, all: number, things: string) =>
  shown < all ? `${count(shown)} of ${count(all)} ${things}` : `All ${count(all)} ${things}`;

/** A point with its choices by name, and nothing for an absent variable. */
export const spelt = (x: readonly number[], variables: readonly VariableData[]) =>
  variables.map(({ choices }, i) => (Number.isFinite(x[i]) ? (choices?.[x[i]] ?? x[i]) : ''));
