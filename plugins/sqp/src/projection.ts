import {
  compareEvaluations,
  distance,
  isFeasible,
  slot,
  type Evaluation,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { inner, norm, rowOf } from '@globalts/numerics';
import { z } from 'zod';
import { levelsOf, stepBetween } from './models';
import { shortestStep, type Plane } from './quadratic-program';
import { evaluationOf } from './start';
import { jacobianWithin } from './stencil';

const parameters = z.object({
  localOptimizer: slot('LocalOptimizer', {
    module: 'CmaEs',
    surrogate: false,
    relativeConvergence: 1e-6,
  }).describe('Chooses the points. It only has to rank them.'),
});

const MOST_NEWTON_STEPS = 3;

/** Lets a method that only ranks points keep to equalities and linear inequalities, by moving each point onto them. */
export class Projection implements LocalOptimizer {
  static readonly description =
    'Moves the points of another optimizer onto the equalities and inside the linear inequalities. It copes with kinks and jumps.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    _: object,
    private readonly localOptimizer: LocalOptimizer,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    let best = yield* evaluationOf(start, context);
    const surface = new Surface(context);
    yield* surface.survey(best);

    const search = this.localOptimizer.search(best, context);
    let request = search.next();
    while (!request.done) {
      const isBatch = typeof request.value.at(0) !== 'number';
      const asked = (isBatch ? request.value : [request.value]) as Point[];
      const evaluations = yield* surface.evaluateNearest(asked);
      best = [best, ...evaluations].reduce((a, b) => (compareEvaluations(b, a) < 0 ? b : a));
      // Points that are moved to the same place would tie, and the optimizer drift off without end.
      const gaps = asked.map((point, i) => distance(point, evaluations[i].point, 'euclidean') ** 2);
      const slope = spreadOf(evaluations.map(({ value }) => value)) / (Math.max(...gaps) || 1);
      const values = evaluations.map(({ value }, i) => value + slope * gaps[i]);
      if (surface.isOutdatedAt(best.point)) yield* surface.survey(best);
      request = search.next(isBatch ? values : values[0]);
    }
    return request.value && isFeasible(best) ? best : undefined;
  }
}

/** A part of the spread among the best few. The others may lie beyond a cliff. */
function spreadOf(values: readonly number[]): number {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted.length > 1 ? (sorted[Math.ceil(sorted.length / 5)] - sorted[0]) / 3 : 0;
}

interface Tangent extends Plane {
  readonly index: number;
  readonly slope: number;
  isLinear: boolean;
}

/** The tangent planes of the constraints, and which of them have never been seen to bend. */
class Surface {
  private origin: Point = [];
  private tangents: Tangent[] = [];
  private readonly bent = new Set<number>();

  constructor(private readonly context: SearchContext) {}

  *survey(center: Evaluation): Search<void> {
    const levels = levelsOf(center);
    this.origin = center.point;
    if (!levels?.length) return;
    const { columns } = yield* jacobianWithin(
      center,
      levelsOf,
      { spacings: center.point.map(() => 1e-5) },
      this.context,
    );
    this.tangents = Array.from(levels).flatMap((level, index) => {
      const gradient = rowOf(columns, index);
      const slope = norm(gradient);
      if (!(slope > 0 && slope < Infinity)) return [];
      const isEquality = index >= center.inequalities.length;
      return {
        index,
        slope,
        normal: gradient.map((entry) => entry / slope),
        level: level / slope,
        isEquality,
        isLinear: !this.bent.has(index),
      };
    });
  }

  isOutdatedAt(point: Point): boolean {
    return this.hasCurves && distance(point, this.origin, 'max') > 0.05;
  }

  /** Linear constraints are met at no cost. Curved equalities take a few Newton steps. */
  *evaluateNearest(points: readonly Point[]): Search<Evaluation[]> {
    const evaluations = yield* this.context.evaluate(
      points.map((point) => this.nearest(point, undefined)),
    );
    for (const evaluation of evaluations) this.noteBends(evaluation);
    for (let step = 0; step < MOST_NEWTON_STEPS && this.hasCurves; step++) {
      const open = [...evaluations.keys()].filter(
        (i) => evaluations[i].violation > 0 && levelsOf(evaluations[i]),
      );
      const moved = yield* this.context.evaluate(
        open.map((i) => this.nearest(evaluations[i].point, levelsOf(evaluations[i]))),
      );
      open.forEach((i, k) => {
        if (moved[k].violation < evaluations[i].violation) evaluations[i] = moved[k];
      });
    }
    return evaluations;
  }

  private get hasCurves(): boolean {
    return this.tangents.some(({ isEquality, isLinear }) => isEquality && !isLinear);
  }

  private nearest(point: Point, levels: Float64Array | undefined): Point {
    const offset = stepBetween(this.origin, point);
    const planes = this.tangents
      .filter(({ isEquality, isLinear }) => isEquality || isLinear)
      .map(({ index, slope, normal, level, isEquality }) => {
        const gap = levels ? levels[index] / slope : level + inner(normal, offset);
        return { normal, isEquality, level: gap + (isEquality ? 0 : 1e-9 * norm(offset) + 1e-15) };
      });
    const { lower, upper } = this.context.box;
    const step =
      planes.length > 0 &&
      shortestStep(planes, { lower: stepBetween(point, lower), upper: stepBetween(point, upper) });
    return step ? point.map((x, i) => x + step[i]) : point;
  }

  private noteBends(evaluation: Evaluation): void {
    const levels = levelsOf(evaluation);
    const offset = stepBetween(this.origin, evaluation.point);
    for (const tangent of levels ? this.tangents : []) {
      const { index, slope, normal, level } = tangent;
      const error = (levels?.[index] ?? NaN) / slope - level - inner(normal, offset);
      if (Math.abs(error) <= 1e-7 * norm(offset) + 1e-13) continue;
      tangent.isLinear = false;
      this.bent.add(index);
    }
  }
}
