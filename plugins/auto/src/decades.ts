import type { Point, Run } from '@globalts/core';
import { OUTPUTS } from './tuning';

/** For each variable the powers of ten in its range, or 0 if those are few or it is not spread evenly. */
export function decadesOf({ box, integerAxes, units }: Run): number[] {
  return box.lower.map((_, axis) => {
    const [min, mean, max] = [-1, 0, 1].map((x) => units.valueAt(axis, x));
    const decades = Math.log10(max / min);
    const isEven = !integerAxes.includes(axis) && mean > max / 3;
    return min > 0 && isEven && decades >= OUTPUTS.leastDecades ? Math.min(decades, 12) : 0;
  });
}

/** Spreads a point of an even sample over those powers. */
export function drawnByDecades(point: Point, decades: readonly number[]): Point {
  return point.map((x, i) =>
    decades[i] > 0
      ? (2 * (10 ** ((decades[i] * (x + 1)) / 2) - 1)) / (10 ** decades[i] - 1) - 1
      : x,
  );
}
