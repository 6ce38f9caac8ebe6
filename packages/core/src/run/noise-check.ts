import type { Point } from '../geometry/point';
import type { Run } from '../interfaces';

/** In a box that is 2 wide: the way from the best point to one that is new, and to its neighbour in the last digits. */
const [ASIDE, LAST_DIGITS] = [1e-12, 4 * Number.EPSILON];
const ROUNDING = 1e-9;

/**
 * Whether one point, next to the best, gives two values. A cache would answer the second time,
 * so with one the two points differ in their last digits.
 */
export async function givesTwoValues(
  run: Run,
  { point }: { point: Point },
  hasCache: boolean,
): Promise<boolean> {
  const axis = point.findIndex((_, each) => !run.integerAxes.includes(each));
  if (axis < 0 && hasCache) return false;
  const nudged = (offset: number) =>
    axis < 0 ? point : point.with(axis, point[axis] + (point[axis] > 0 ? -offset : offset));
  const twins = [nudged(ASIDE), nudged(ASIDE + (hasCache ? LAST_DIGITS : 0))];
  const [first, second] = await run.evaluate(twins, { together: true });
  const gap = Math.abs(first.objective - second.objective);
  return gap > ROUNDING * Math.abs(first.objective) && gap < Infinity;
}
