import { distance, project, type Box, type Sample } from '../geometry/point';
import type { LocalOptimizer, Search, SearchContext } from '../interfaces';
import type { Domain } from '../problem/domain';

/**
 * Makes any local optimizer fit for integer variables. Each whole number is a plateau on which it
 * would come to rest, so from there the neighbouring numbers are tried, and it goes on from a lower one.
 */
export function withIntegerSteps(optimizer: LocalOptimizer, domain: Domain): LocalOptimizer {
  const snapped = (sample: Sample) => ({ ...sample, point: domain.snap(sample.point) });

  function* stepThroughNumbers(from: Sample, { box }: SearchContext): Search<Sample> {
    let best = from;
    for (const axis of domain.integerAxes) {
      if (domain.grid.choiceAxes.includes(axis)) {
        best = yield* tryEachChoice(best, axis, box);
        continue;
      }
      for (const direction of [1, -1]) {
        for (let offset = direction; ; offset *= 2) {
          const point = project(domain.shift(best.point, axis, offset), box);
          const value =
            distance(point, best.point, 'max') > 0 ? ((yield point) as number) : Infinity;
          if (!(value < best.value)) break;
          best = { point, value };
        }
      }
    }
    return best;
  }

  function* tryEachChoice(from: Sample, axis: number, box: Box): Search<Sample> {
    const first = domain.shift(from.point, axis, -Infinity);
    const points = Array.from({ length: domain.grid.levels[axis] }, (_, level) =>
      domain.shift(first, axis, level),
    ).filter(
      ({ [axis]: x }) => x !== from.point[axis] && x >= box.lower[axis] && x <= box.upper[axis],
    );
    const values = points.length > 0 ? ((yield points) as number[]) : [];
    const lowest = Math.min(...values);
    return lowest < from.value ? { point: points[values.indexOf(lowest)], value: lowest } : from;
  }

  return {
    *search(start, context) {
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
