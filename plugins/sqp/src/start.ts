import {
  isEvaluation,
  type Evaluation,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { norm, rowOf, type Reader } from '@globalts/numerics';
import { levelsOf } from './models';
import { shortestStep } from './quadratic-program';
import { jacobianWithin } from './stencil';

/** How far inside the inequalities a point is looked for. The first that leaves room is taken. */
const DEPTHS = [0.1, 0.065, 0.045, 0.03, 0.02, 0.01, 0.004, 1e-4, 0];
/** A start is moved inside if it breaks this many inequalities, and this many for each variable. */
const [CROWD, CROWD_PER_VARIABLE] = [5, 0.3];
const MOST_FOR_SPREADING = 100;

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
    const next = yield* newtonStepInside(here, levelsOf, context);
    if (!next) break;
    here = next;
  }
  return here;
}

/**
 * The nearest feasible point lies on all the inequalities that a start breaks. Where those are many,
 * as with variables that must rise, that is a crowded corner, from which few good minima are reached.
 */
export function* spreadOut(start: Evaluation, context: SearchContext): Search<Evaluation> {
  const { length: n } = start.point;
  const brokenAt = ({ inequalities }: Evaluation) => inequalities.filter((g) => g > 0).length;
  const isCrowded = brokenAt(start) >= Math.max(CROWD, CROWD_PER_VARIABLE * n);
  if (!isCrowded || n > MOST_FOR_SPREADING || context.integerAxes.length > 0) return start;
  const read: Reader = (each) => levelsOf(each)?.subarray(0, start.inequalities.length);
  const inside = yield* newtonStepInside(start, read, context);
  return inside && inside.objective < Infinity && brokenAt(inside) < brokenAt(start)
    ? inside
    : start;
}

function* newtonStepInside(
  here: Evaluation,
  read: Reader,
  context: SearchContext,
): Search<Evaluation | undefined> {
  const { point, inequalities } = here;
  const levels = read(here);
  if (!levels?.length) return undefined;
  const { columns } = yield* jacobianWithin(
    here,
    read,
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
  if (!step || norm(step) < 1e-6) return undefined;
  return (yield* context.evaluate([point.map((x, i) => x + step[i])]))[0];
}
