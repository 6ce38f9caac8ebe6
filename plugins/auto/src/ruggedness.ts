import { clamp, move, normalize, type Point, type Run, type Sample } from '@globalts/core';
import { differenced } from '@globalts/numerics';
import { RUGGEDNESS } from './tuning';

/**
 * Whether the function has ripples or terraces around a point. Along a short line, a smooth function
 * and one with kinks have at most one dip.
 */
export async function isRuggedAt(
  run: Run,
  center: Sample,
  mostWiggle = RUGGEDNESS.mostWiggle,
): Promise<boolean> {
  const { box, random } = run;
  const { points, spacing } = RUGGEDNESS;
  const reach = (spacing * (points - 1)) / 2;
  const direction = center.point.map((_, axis) =>
    run.integerAxes.includes(axis) ? 0 : random.normal(),
  );
  normalize(direction);
  const longest = Math.max(...direction.map(Math.abs));
  // A line that a face would bend is moved inward.
  const middle = center.point.map((x, i) => {
    const margin = (reach * Math.abs(direction[i])) / longest;
    return clamp(x, box.lower[i] + margin, box.upper[i] - margin);
  });
  const line: Point[] = Array.from({ length: points }, (_, k) =>
    move(middle, direction, (k * spacing - reach) / longest, box),
  );
  const beside = move(line[0], direction, RUGGEDNESS.beside, box);
  const [near, ...values] = (await run.evaluate([beside, ...line])).map(({ value }) => value);
  if (!values.every(Number.isFinite)) return false;
  const rises = differenced(values, 1);
  const turns = rises.filter((rise, k) => k > 0 && rise * rises[k - 1] < 0).length;
  const isTerraced = near === values[0] && rises.some((rise) => rise !== 0);
  const wiggle = Math.hypot(...differenced(values, 3)) / Math.hypot(...rises);
  return isTerraced || turns > RUGGEDNESS.mostTurns || wiggle > mostWiggle;
}
