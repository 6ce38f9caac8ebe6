// At a kink, or at the cliff of a penalty or a failing region, the directions that lead down form a
// thin wedge along the edge, which random directions miss. On a circle around the point the wedge
// is a local minimum in the angle, so bisection finds it.
import {
  dot,
  move,
  normalize,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';

const FIRST_RADIUS = 0.05;
const COARSE_ANGLES = 6;

/** A random unit direction that keeps to the faces of the box on which the point lies. */
function freeDirection(point: Point, { box, random }: SearchContext): number[] {
  const direction = point.map((x, i) =>
    x > box.lower[i] && x < box.upper[i] ? random.normal() : 0,
  );
  normalize(direction);
  return direction;
}

/** A smooth function's second difference grows 16-fold with a 4-fold step; at an edge, 4-fold at most. */
export function* liesOnEdge(
  { point, value }: Sample,
  step: number,
  context: SearchContext,
): Search<boolean> {
  const direction = freeDirection(point, context);
  if (direction.filter((component) => component !== 0).length < 2) return false;
  const values = (yield [1, -1, 4, -4].map((factor) =>
    move(point, direction, factor * step, context.box),
  )) as number[];
  const near = values[0] + values[1] - 2 * value;
  const far = values[2] + values[3] - 2 * value;
  const isAboveRounding = near > 1e-12 * Math.abs(value);
  return isAboveRounding && far <= 8 * near;
}

/** Follows an edge down, on ever smaller circles in random planes. */
export function* slideAlongEdge(
  start: Sample,
  lastRadius: number,
  context: SearchContext,
): Search<Sample> {
  let best = start;
  for (let radius = FIRST_RADIUS; radius >= lastRadius;) {
    const lowest = yield* lowestOnCircle(best, radius, context);
    const hasDescended = lowest.value < best.value;
    if (hasDescended) best = lowest;
    radius = hasDescended ? Math.min(1.5 * radius, FIRST_RADIUS) : radius / 3;
  }
  return best;
}

function* lowestOnCircle(center: Sample, radius: number, context: SearchContext): Search<Sample> {
  const first = freeDirection(center.point, context);
  const skew = freeDirection(center.point, context);
  const overlap = dot(first, skew);
  const second = skew.map((component, i) => component - overlap * first[i]);
  normalize(second);
  const pointAt = (angle: number) => {
    const direction = first.map(
      (component, i) => Math.cos(angle) * component + Math.sin(angle) * second[i],
    );
    return move(center.point, direction, radius, context.box);
  };

  const spacing = (2 * Math.PI) / COARSE_ANGLES;
  const coarse = (yield Array.from({ length: COARSE_ANGLES }, (_, k) =>
    pointAt(k * spacing),
  )) as number[];
  // The edge crosses the circle twice, and it leads down on one side only.
  const nearest = coarse.indexOf(Math.min(...coarse));
  let angle = nearest * spacing;
  let value = coarse[nearest];
  for (let side = 0; side < 2; side++) {
    for (let turn = spacing / 2; turn > radius / 8; turn /= 2) {
      const [ahead, behind] = (yield [pointAt(angle + turn), pointAt(angle - turn)]) as number[];
      if (Math.min(ahead, behind) < value) {
        angle += ahead <= behind ? turn : -turn;
        value = Math.min(ahead, behind);
      }
    }
    if (value < center.value) return { point: pointAt(angle), value };
    angle += Math.PI;
    value = Infinity;
  }
  return center;
}
