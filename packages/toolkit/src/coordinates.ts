import {
  isEvaluation,
  type Evaluation,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';

/** Other coordinates for the points of a search. */
export interface Coordinates {
  readonly inward: (point: Point) => Point;
  readonly outward: (point: Point) => Point;
}

/** Runs a search in other coordinates. Its `box`, `grid` and `integerAxes` must be stated in those. */
export function* searchIn(
  { inward, outward }: Coordinates,
  optimizer: LocalOptimizer,
  start: Sample,
  context: SearchContext,
): Search<Sample | undefined> {
  // The points of `evaluate` come back through the loop below, and must not be mapped twice.
  const mapped = new WeakSet<object>();
  // The way there and back rounds, and a result must be the very point that was evaluated.
  const origins = new WeakMap<Point, Point>();
  const first = inward(start.point);
  origins.set(first, start.point);
  const search = optimizer.search(
    isEvaluation(start) ? { ...start, point: first } : { point: first, value: start.value },
    {
      ...context,
      history: [],
      units: undefined,
      report: ({ point, value }) => context.report({ point: outward(point), value }),
      *evaluate(points) {
        const asking = context.evaluate(points.map(outward));
        const { value: request } = asking.next();
        mapped.add(request);
        const { value: evaluations } = asking.next(yield request as Point[]);
        return (evaluations as Evaluation[]).map((each) => {
          const point = inward(each.point);
          origins.set(point, each.point);
          return { ...each, point };
        });
      },
    },
  );

  let request = search.next();
  while (!request.done) {
    const asked = request.value;
    const isBatch = typeof asked.at(0) !== 'number';
    const points = mapped.has(asked)
      ? asked
      : isBatch
        ? (asked as Point[]).map(outward)
        : outward(asked as Point);
    request = search.next(yield points);
  }
  const end = request.value;
  return end && { ...end, point: origins.get(end.point) ?? outward(end.point) };
}
