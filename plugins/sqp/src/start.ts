import {
  isEvaluation,
  type Evaluation,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { norm, rowOf } from '@globalts/numerics';
import { levelsOf } from './models';
import { shortestStep } from './quadratic-program';
import { jacobianWithin } from './stencil';

/** How far inside the inequalities a point is looked for. The first that leaves room is taken. */
const DEPTHS = [0.1, 0.02, 0.004, 1e-4, 0];

/** The start with all that is known of it. It is evaluated only if it came as a bare sample. */
export function* evaluationOf(start: Sample, context: SearchContext): Search<Evaluation> {
  return isEvaluation(start) ? start : (yield* context.evaluate([start.point]))[0];
}

/** The context, with a count of the evaluations that its allowance still has room for. */
export function counting(context: SearchContext): [SearchContext, evaluationsLeft: () => number] {
  let left = context.allowance;
  const evaluate: SearchContext['evaluate'] = (points) => {
    left -= points.length;
    return context.evaluate(points);
  };
  return [{ ...context, evaluate }, () => left];
}

/**
 * An objective is often undefined beyond its constraints. From a point where it failed, but they
 * did not, Newton steps lead well inside them. Returns the last point, which may have failed too.
 */
export function* stepInside(start: Evaluation, context: SearchContext): Search<Evaluation> {
  let here = start;
  for (let round = 0; round < 3 && !(here.objective < Infinity); round++) {
    const { point, inequalities } = here;
    const levels = levelsOf(here);
    if (!levels?.length) break;
    const { columns } = yield* jacobianWithin(
      here,
      levelsOf,
      { spacings: point.map(() => 1e-5) },
      context,
    );
    const planes = Array.from(levels).flatMap((level, k) => {
      const gradient = rowOf(columns, k);
      const slope = norm(gradient);
      return slope > 0
        ? {
            normal: gradient.map((entry) => entry / slope),
            level: level / slope,
            isEquality: k >= inequalities.length,
          }
        : [];
    });
    const { lower, upper } = context.box;
    const stepTo = (depth: number) =>
      shortestStep(
        planes.map((plane) => ({ ...plane, level: plane.level + (plane.isEquality ? 0 : depth) })),
        {
          lower: point.map((x, i) => lower[i] - x + (depth * (upper[i] - lower[i])) / 4),
          upper: point.map((x, i) => upper[i] - x - (depth * (upper[i] - lower[i])) / 4),
        },
      );
    const step = DEPTHS.reduce<Float64Array | undefined>(
      (found, depth) => found ?? stepTo(depth),
      undefined,
    );
    if (!step || norm(step) < 1e-6) break;
    [here] = yield* context.evaluate([point.map((x, i) => x + step[i])]);
  }
  return here;
}
