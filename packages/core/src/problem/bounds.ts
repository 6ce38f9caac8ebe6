import { InputError } from '../errors';
import { quote } from '../messages';

const MAX_DIMENSION = 1000;

export type Bounds = readonly (readonly [min: number, max: number])[];

/** Throws unless `count` variables are allowed. */
export function checkDimension(count: number, place: string): void {
  if (!Number.isInteger(count) || count < 1 || count > MAX_DIMENSION) {
    throw new InputError(
      `${place}: ${count} variables were given; 1 to ${MAX_DIMENSION} are allowed.`,
    );
  }
}

/** Throws unless `pair` is the range of one variable. */
export function checkRange(pair: unknown, place: string): asserts pair is Bounds[number] {
  const isEnd = (end: unknown, side: number) =>
    Number.isFinite(end) || end === (side === 0 ? -Infinity : Infinity);
  if (!Array.isArray(pair) || pair.length !== 2 || !isEnd(pair[0], 0) || !isEnd(pair[1], 1)) {
    throw new InputError(
      `${place}: expected two finite numbers, [min, max]; received ${quote(pair)}. With a start, min may also be -Infinity and max Infinity.`,
    );
  }
  const [min, max] = pair as [number, number];
  if (min > max) {
    throw new InputError(
      `${place}: the bounds are reversed; the lower, ${min}, is above the upper, ${max}.`,
    );
  }
}

export function checkBounds(bounds: unknown, place: string): asserts bounds is Bounds {
  if (!Array.isArray(bounds)) {
    throw new InputError(
      `${place}: expected one [min, max] for each variable, such as [[-5, 5], [0, 1]]; received ${quote(bounds)}.`,
    );
  }
  checkDimension(bounds.length, place);
  for (let i = 0; i < bounds.length; i++) checkRange(bounds[i], `${place}[${i}]`);
}
