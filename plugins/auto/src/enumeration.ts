import type { Point, Run } from '@globalts/core';

/** Without a budget, a grid is small up to this many points. With one, up to the budget or the second number. */
const [SMALL_GRID, LARGEST_GRID] = [1000, 100_000];

/** The number of points, if all can be evaluated. */
export function affordableGridSize({ grid, budget = SMALL_GRID }: Run): number | undefined {
  const size = grid.levels.reduce((product, count) => product * count, 1);
  return size <= Math.min(budget, LARGEST_GRID) ? size : undefined;
}

/** Every point of a problem whose variables are all discrete. */
export function wholeGrid({ grid, box }: Run): Point[] {
  return grid.levels.reduce<Point[]>(
    (points, count, axis) =>
      points.flatMap((point) =>
        Array.from({ length: count }, (_, level) => grid.step(point, axis, level)),
      ),
    [box.lower],
  );
}
