import type { Point, Run } from '@globalts/core';
import { OUTPUTS } from './tuning';

/** For each variable the powers of ten in its range, or 0 if those are few or it is not spread evenly. */
export function decadesOf(run: Run): number[] {
  const { box, integerAxes } = run;
  const middle = box.lower.map(() => 0);
  const [low, center, high] = [box.lower, middle, box.upper].map((point) =>
    Object.values(run.locate(point)),
  );
  const free = [...low.keys()].filter((i) => low[i] !== high[i]);
  return box.lower.map((_, axis) => {
    const [min, mean, max] = [low, center, high].map((values) => Number(values[free[axis]]));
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
