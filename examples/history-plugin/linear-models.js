import {
  compareEvaluations,
  distance,
  dot,
  isFeasible,
  move,
  normalize,
  subtract,
} from 'globalts/plugin';

/** A LocalOptimizer that fits a plane to the objective and to each constraint, and steps on those. */
export default class LinearModels {
  static description = 'Steps by linear models, which it fits to earlier evaluations.';

  historySize = 50;
  handlesConstraints = true;

  *search(start, context) {
    const { box, random, history } = context;
    const known = history.filter(({ objective }) => objective < Infinity);
    const n = start.point.length;
    let [best] = yield* context.evaluate([start.point]);
    if (!(best.objective < Infinity)) return undefined;

    for (let radius = 0.2; radius > 1e-7;) {
      // Only the points that the history lacks are paid for.
      const near = known.filter(({ point }) => distance(point, best.point, 'max') <= 2 * radius);
      const fresh = yield* context.evaluate(
        Array.from({ length: Math.max(2 * n - near.length, 0) }, () =>
          move(best.point, random.pointIn(box), radius, box),
        ),
      );
      const nodes = [...near, ...fresh].filter(({ objective }) => objective < Infinity);
      const slopeOf = (read) => fitPlane(best, nodes, read);

      const downhill = slopeOf(({ objective }) => -objective);
      normalize(downhill);
      const walls = best.inequalities.map((level, k) => ({
        level,
        slope: slopeOf(({ inequalities }) => inequalities[k]),
      }));
      const aim = move(best.point, downhill, radius, box);
      const [trial] = yield* context.evaluate([behind(walls, best.point, aim, radius, box)]);

      const tried = [...fresh, trial].filter(({ objective }) => objective < Infinity);
      known.push(...tried);
      const [winner] = [best, ...tried].sort(compareEvaluations);
      if (distance(winner.point, best.point, 'max') < radius / 10) radius /= 2;
      best = winner;
    }
    return isFeasible(best) ? best : undefined;
  }
}

/** The slope of the least-squares plane through `center`, by coordinate descent. */
function fitPlane(center, nodes, read) {
  const offsets = nodes.map(({ point }) => subtract(point, center.point));
  const misfits = nodes.map((node) => read(node) - read(center));
  const slope = center.point.map(() => 0);
  for (let step = 0; step < 30 * slope.length; step++) {
    const axis = step % slope.length;
    const column = offsets.map((offset) => offset[axis]);
    const change = dot(column, misfits) / dot(column, column) || 0;
    slope[axis] += change;
    column.forEach((offset, i) => (misfits[i] -= change * offset));
  }
  return slope;
}

/** Projects the aim behind each plane in turn, with a margin for their curvature. */
function behind(walls, center, aim, radius, box) {
  let point = aim;
  for (let sweep = 0; sweep < 20; sweep++) {
    for (const { level, slope } of walls) {
      const steepness = Math.sqrt(dot(slope, slope));
      const excess = (level + dot(slope, subtract(point, center))) / steepness + radius ** 2;
      if (excess > 0 && steepness > 0) point = move(point, slope, -excess / steepness, box);
    }
  }
  return point;
}
