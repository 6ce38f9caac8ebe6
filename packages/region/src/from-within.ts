import { distance, project, type LocalOptimizer, type Point, type Sample } from '@globalts/core';

/** A search that ends this near to the region has ended on its edge. */
const NEAR = 1e-4;
const LATER_STEP = 0.02;

/**
 * Makes any local optimizer begin inside the region. One that comes to rest outside has found a fold
 * of the repair and no minimum, so it goes on from the point that was evaluated there.
 */
export function fromWithin(
  optimizer: LocalOptimizer,
  repair: (point: Point) => Point,
): LocalOptimizer {
  return {
    *search(start, context) {
      const inside = (sample: Sample): Sample => {
        const point = repair(sample.point);
        const isInBox = distance(point, project(point, context.box), 'max') === 0;
        return point === sample.point || !isInBox ? sample : { ...sample, point };
      };
      const later = { ...context, hints: { ...context.hints, step: LATER_STEP } };
      for (let [from, terms] = [inside(start), context]; ; terms = later) {
        const end = yield* optimizer.search(from, terms);
        if (!end) return undefined;
        const resting = inside(end);
        if (distance(resting.point, end.point, 'max') < NEAR || !(end.value < from.value))
          return resting;
        from = resting;
      }
    },
  };
}
