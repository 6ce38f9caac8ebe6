import {
  distance,
  project,
  type Box,
  type Grid,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';

/**
 * Makes any local optimizer fit for integer variables. Each whole number is a plateau on which it
 * would come to rest, so from there the neighbouring numbers are tried, and it goes on from a lower one.
 */
export function withIntegerSteps(optimizer: LocalOptimizer): LocalOptimizer {
  return {
    *search(start, context) {
      const snapped = (sample: Sample) => ({ ...sample, point: context.grid.snap(sample.point) });
      for (let from = snapped(start); ;) {
        const end = yield* optimizer.search(from, context);
        if (!end) return undefined;
        const resting = snapped(end);
        const lower = yield* stepThroughNumbers(resting, context);
        if (lower === resting) return resting;
        // An optimizer that can end above its start might go round in circles.
        if (!(lower.value < from.value)) return undefined;
        from = lower;
      }
    },
  };
}

function* stepThroughNumbers(
  from: Sample,
  { box, grid, integerAxes }: SearchContext,
): Search<Sample> {
  let best = from;
  for (const axis of integerAxes) {
    if (grid.choiceAxes.includes(axis)) {
      best = yield* tryEachChoice(best, axis, box, grid);
      continue;
    }
    for (const direction of [1, -1]) {
      for (let offset = direction; ; offset *= 2) {
        const point = project(grid.step(best.point, axis, offset), box);
        const value = distance(point, best.point, 'max') > 0 ? ((yield point) as number) : Infinity;
        if (!(value < best.value)) break;
        best = { point, value };
      }
    }
  }
  return best;
}

function* tryEachChoice(from: Sample, axis: number, box: Box, grid: Grid): Search<Sample> {
  const first = grid.step(from.point, axis, -Infinity);
  const points = Array.from({ length: grid.levels[axis] }, (_, level) =>
    grid.step(first, axis, level),
  ).filter(
    ({ [axis]: x }) => x !== from.point[axis] && x >= box.lower[axis] && x <= box.upper[axis],
  );
  const values = points.length > 0 ? ((yield points) as number[]) : [];
  const lowest = Math.min(...values);
  return lowest < from.value ? { point: points[values.indexOf(lowest)], value: lowest } : from;
}
