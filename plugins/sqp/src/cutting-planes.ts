import {
  compareEvaluations,
  distance,
  isFeasible,
  move,
  slot,
  type Evaluation,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { identity, inner, norm, rowOf } from '@globalts/numerics';
import { stepParameters } from '@globalts/toolkit';
import { z } from 'zod';
import { numbersOf, stepBetween } from './models';
import { solveQp, type Plane } from './quadratic-program';
import { evaluationOf } from './start';
import { jacobianWithin } from './stencil';

const parameters = stepParameters.extend({
  fallback: slot('LocalOptimizer', 'Projection').describe(
    'Takes over where tangents are of no use either: at a jump, on a plateau or in noise.',
  ),
});

/** The objective and the constraints at one point, with their gradients. */
interface Cut {
  readonly at: Evaluation;
  readonly numbers: Float64Array;
  readonly gradients: readonly Float64Array[];
}

/** A violation, as a distance, costs this many times the slope of the objective. */
const PENALTY = 30;
const MOST_CUTS_PER_VARIABLE = 3;
/** The search is over when a step promises less than this share of what a long one would. */
const LEAST_GAIN = 1e-8;

const read = (evaluation: Evaluation) => numbersOf(evaluation, false);

/**
 * A bundle method in a trust region. The objective and each inequality are modelled by the highest
 * of their tangents at earlier points, so a step that runs into a kink teaches where that lies.
 */
export class CuttingPlanes implements LocalOptimizer {
  static readonly description =
    'Steps on the tangents at several points. It suits kinks, such as the largest of many stresses or errors.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly fallback: LocalOptimizer,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { step = this.settings.initStepLength, modelsOnly } = context.hints;
    const bundle = new Bundle(yield* evaluationOf(start, context), step, context);
    const isMinimum = yield* bundle.converge(this.settings.relativeConvergence);
    if (isMinimum) return bundle.best;
    return modelsOnly ? undefined : yield* this.fallback.search(bundle.best, context);
  }
}

class Bundle {
  best: Evaluation;
  private cuts: Cut[] = [];

  constructor(
    private center: Evaluation,
    private radius: number,
    private readonly context: SearchContext,
  ) {
    this.best = center;
  }

  /** Returns whether `best` is a minimum. */
  *converge(tolerance: number): Search<boolean> {
    const { context } = this;
    const n = this.center.point.length;
    const first = yield* this.cutNear(this.center);
    if (!first) return false;
    let near: Cut = first;
    // The scales stay as they are, so that the merit does.
    const slopes = near.gradients.map((gradient) => norm(gradient));
    if (slopes[0] === 0) return false;
    const merit = (numbers: Float64Array) => this.meritOf(numbers, slopes);

    for (let round = 0, misses = 0; round < 40 + 15 * n && this.radius > 10 * tolerance; round++) {
      const numbers = read(this.center) ?? near.numbers;
      const { step, promised } = this.propose(numbers, near, slopes) ?? {};
      if (!step || promised === undefined) return false;
      const isInside = Math.max(...step.map(Math.abs)) < 0.9 * this.radius;
      if (promised < LEAST_GAIN && (isFeasible(this.center) || promised < 1e-15))
        return (
          norm(step) < 0.01 * this.radius &&
          isFeasible(this.best) &&
          distance(this.best.point, this.center.point, 'max') < 1e-4
        );

      const [trial] = yield* context.evaluate([this.center.point.map((x, i) => x + step[i])]);
      if (compareEvaluations(trial, this.best) < 0) this.best = trial;
      const cut: Cut | undefined = yield* this.cutNear(trial, near);
      const reached = read(trial);
      const ratio = reached && cut ? (merit(numbers) - merit(reached)) / promised : -Infinity;
      if (cut && ratio > 0.01) {
        [this.center, near, misses] = [trial, cut, 0];
        if (ratio > 0.5 && !isInside) this.radius = Math.min(2 * this.radius, 1);
      } else if (!cut || ++misses > n / 2 || !this.liesBelow(cut, numbers, slopes, promised)) {
        // A tangent that passes above the centre comes from ground that is not convex.
        this.radius = Math.min(this.radius, Math.max(...step.map(Math.abs))) / 3;
        misses = 0;
      }
    }
    return false;
  }

  /** Steps end on kinks, where differences would mix the two sides. So the tangent is taken just beside. */
  private *cutNear({ point, objective }: Evaluation, other?: Cut): Search<Cut | undefined> {
    const { context } = this;
    const { box, random, integerAxes } = context;
    if (!(objective < Infinity)) return undefined;
    const gap = Math.max(1e-3 * this.radius, 1e-7);
    const way = random.pointIn(box).map((x, i) => (integerAxes.includes(i) ? 0 : x));
    const [at] = yield* context.evaluate([move(point, way, gap, box)]);
    const numbers = read(at);
    if (!numbers) return undefined;
    const spacings = point.map((_, i) => (integerAxes.includes(i) ? 0 : Math.max(gap / 300, 1e-9)));
    const { columns } = yield* jacobianWithin(at, read, { spacings }, context);
    const cut = { at, numbers, gradients: Array.from(numbers, (_, k) => rowOf(columns, k)) };
    // A difference across a jump would stand in the way like a wall.
    if (
      other?.gradients.some(
        (gradient, k) => norm(cut.gradients[k]) > 1e4 * (norm(gradient) || Infinity),
      )
    )
      return undefined;
    this.cuts = [...this.cuts, cut].slice(-MOST_CUTS_PER_VARIABLE * (point.length + 1));
    return cut;
  }

  /** A tangent's value at the centre. */
  private heightOf({ at, numbers, gradients }: Cut, k: number): number {
    return numbers[k] + inner(gradients[k], stepBetween(at.point, this.center.point));
  }

  private liesBelow(
    cut: Cut,
    numbers: Float64Array,
    slopes: readonly number[],
    promised: number,
  ): boolean {
    const raised = numbers.map((number, k) =>
      this.isEquality(k) ? number : Math.max(number, this.heightOf(cut, k)),
    );
    return this.meritOf(raised, slopes) - this.meritOf(numbers, slopes) < promised / 2;
  }

  private isEquality(k: number): boolean {
    return k > this.center.inequalities.length;
  }

  private meritOf(numbers: Float64Array, slopes: readonly number[]): number {
    const misses = numbers.map((level, k) =>
      k === 0 ? 0 : (this.isEquality(k) ? Math.abs(level) : level) / (slopes[k] || 1e-9),
    );
    return numbers[0] / slopes[0] + PENALTY * Math.max(...misses);
  }

  /** The step, the fall of the objective and the largest violation are the variables of one quadratic program. */
  private propose(numbers: Float64Array, near: Cut, slopes: readonly number[]) {
    const { center, radius, context } = this;
    const n = center.point.length;
    const planes: Plane[] = [];
    const add = (gradient: Float64Array, height: number, k: number, sign: number) => {
      const normal = Float64Array.from([
        ...gradient.map((entry) => (sign * entry) / slopes[k]),
        k === 0 ? -1 : 0,
        k === 0 ? 0 : -1,
      ]);
      const length = norm(normal);
      planes.push({
        normal: normal.map((entry) => entry / length),
        level: (sign * height) / slopes[k] / length,
      });
    };
    numbers.forEach((number, k) => {
      if (slopes[k] === 0) return;
      if (this.isEquality(k)) {
        for (const sign of [1, -1]) add(near.gradients[k], number, k, sign);
        return;
      }
      const margin =
        k === 0
          ? -number
          : slopes[k] * (1e-14 + 1e-5 * radius * radius) + 0.02 * Math.max(number, 0);
      for (const cut of this.cuts) {
        // One that passes above the centre is lowered by as much, so that it cannot fake a minimum.
        const gap = cut === near ? 0 : Math.abs(number - this.heightOf(cut, k));
        add(cut.gradients[k], number - gap + margin, k, 1);
      }
    });

    const limitsTo = (face: readonly number[], sign: number) =>
      center.point.map((x, i) =>
        context.integerAxes.includes(i) ? 0 : sign * Math.min(sign * (face[i] - x), radius),
      );
    const limits = {
      lower: [...limitsTo(context.box.lower, -1), -Infinity, 0],
      upper: [...limitsTo(context.box.upper, 1), Infinity, Infinity],
    };
    const factor = identity(n + 2, Math.sqrt(0.1 / radius));
    factor[n][n] = factor[n + 1][n + 1] = 0.01;
    const solution = solveQp(
      factor,
      Float64Array.from([...center.point.map(() => 0), 1, PENALTY]),
      planes,
      limits,
    )?.step;
    if (!solution) return undefined;
    const now = this.meritOf(numbers, slopes) - numbers[0] / slopes[0];
    return { step: solution.slice(0, n), promised: now - solution[n] - PENALTY * solution[n + 1] };
  }
}
