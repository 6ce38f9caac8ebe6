import {
  clamp,
  distance,
  dot,
  normalize,
  subtract,
  vector,
  type Box,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';
import type { Convergence } from './convergence';
import {
  alongAxis,
  centralDifferences,
  forwardDifferences,
  roundingOf,
  type Derivatives,
} from './differences';
import { stepDownhill } from './downhill';
import type { InverseHessian } from './inverse-hessian';

/** The range of the spacing of forward differences, and the spacing before anything is known. */
const [FINEST_SPACING, FIRST_SPACING, COARSEST_SPACING] = [1e-8, 1e-6, 1e-4];
/** Central differences are spaced this much wider, which lifts the curvature above rounding. */
const CENTRAL_FACTOR = 100;
/** How much longer than the last step the first trial of the next may be. */
const STRIDE_GROWTH = 4;
/** A coordinate this near to a face counts as lying on it. */
const ON_FACE = 1e-14;

/** One descent by BFGS steps. */
export class QuasiNewton {
  private inverse: InverseHessian | undefined;
  private spacing = FIRST_SPACING;
  private longestTrial: number;

  constructor(
    public best: Sample,
    private readonly firstStep: number,
    private readonly box: Box,
    private readonly convergence: Convergence,
    private readonly createInverse: () => InverseHessian,
  ) {
    this.longestTrial = firstStep;
  }

  /** Returns whether `best` is then a minimum. If not, the gradients have broken down there. */
  *converge(): Search<boolean> {
    const { box, convergence } = this;
    const shortStep = Math.max(Math.sqrt(convergence.shortestStep), 1e-4);
    let curvatures: Point = vector(this.best.point.length);
    let previous: { point: Point; gradient: Point } | undefined;
    for (let isNearEnd = false, stalls = 0; stalls < 3;) {
      const here = this.best;
      const spacing: number = isNearEnd ? CENTRAL_FACTOR * this.spacing : this.spacing;
      const derivatives: Derivatives = isNearEnd
        ? yield* centralDifferences(here, spacing, box)
        : yield* forwardDifferences(here, spacing, curvatures, box);
      const { gradient } = derivatives;
      if (!gradient.every(Number.isFinite)) return false;
      curvatures = derivatives.curvatures;

      if (previous) this.learn(previous.point, subtract(gradient, previous.gradient));
      const wasForeseen = yield* this.step(gradient);
      const stride = distance(here.point, this.best.point, 'max');
      previous = { point: here.point, gradient };

      if (isNearEnd) {
        const hasStalled = stride < convergence.shortestStep;
        const isSettled =
          wasForeseen &&
          stride < shortStep &&
          convergence.isNegligible(here.value, this.best.value);
        if ((hasStalled || isSettled) && this.isLowestOnAxes(here, derivatives, spacing)) {
          return yield* this.isSmoothMinimum(here, derivatives, spacing);
        }
        if (hasStalled && ++stalls === 2) this.inverse = undefined;
      }
      isNearEnd = stride < shortStep;
    }
    return false;
  }

  /** The active set: variables on a face against which the gradient presses them. */
  private isHeld(point: Point, axis: number, slope: number): boolean {
    const { lower, upper } = this.box;
    return (slope > 0 ? point[axis] - lower[axis] : upper[axis] - point[axis]) <= ON_FACE;
  }

  private learn(origin: Point, change: number[]): void {
    const step = subtract(this.best.point, origin);
    // Without the variables that stayed, this is the update for the face that the step lay in.
    for (let i = 0; i < step.length; i++) if (step[i] === 0) change[i] = 0;
    const curvature = dot(step, change) / dot(step, step);
    if (!(curvature > 0)) return;
    (this.inverse ??= this.createInverse()).update(step, change);
    // This spacing balances the errors of rounding and of truncation.
    const balanced = Math.sqrt(roundingOf(this.best.value) / curvature);
    this.spacing = clamp(balanced, FINEST_SPACING, COARSEST_SPACING);
  }

  /** Searches along the quasi-Newton direction. Returns whether it went about as far as expected. */
  private *step(gradient: Point): Search<boolean> {
    const from = this.best;
    const isHeld = gradient.map((slope, i) => this.isHeld(from.point, i, slope));
    const downhill = gradient.map((slope, i) => (isHeld[i] ? 0 : -slope));
    const direction = this.inverse?.times(downhill) ?? downhill;
    for (let i = 0; i < direction.length; i++) {
      if (isHeld[i] || this.isHeld(from.point, i, -direction[i])) direction[i] = 0;
    }
    const length = normalize(direction);
    if (!(length > 0 && length < Infinity)) return true;

    const trial = Math.min(this.inverse ? length : Infinity, this.longestTrial);
    this.best = yield* stepDownhill(from, gradient, direction, trial, this.box);
    const stride = distance(from.point, this.best.point, 'euclidean');
    this.longestTrial = this.inverse
      ? Math.max(STRIDE_GROWTH * stride, this.firstStep)
      : STRIDE_GROWTH * Math.max(stride, this.spacing);
    return stride <= 1.01 * trial;
  }

  /** A test that owes nothing to the matrix: no axis alone promises a fall that matters. */
  private isLowestOnAxes(
    { point, value }: Sample,
    { gradient, curvatures }: Derivatives,
    spacing: number,
  ): boolean {
    const reach = Math.max(spacing, this.convergence.shortestStep);
    return gradient.every((slope, i) => {
      const fall = Math.abs(slope) * reach - (curvatures[i] * reach ** 2) / 2;
      if (fall <= roundingOf(value) || this.isHeld(point, i, slope)) return true;
      const wholeFall = slope ** 2 / (2 * curvatures[i]);
      return wholeFall > 0 && this.convergence.isNegligible(value + wholeFall, value);
    });
  }

  /** Steps also come to rest on a kink or on a terrace, where the way down is hidden from them. */
  private *isSmoothMinimum(
    center: Sample,
    { gradient, curvatures }: Derivatives,
    spacing: number,
  ): Search<boolean> {
    const { box, firstStep } = this;
    const { point, value } = center;
    const free = [...point.keys()].filter((i) => !this.isHeld(point, i, gradient[i]));
    const isLevel = (i: number) => curvatures[i] * spacing ** 2 <= 4 * roundingOf(value);

    const farProbes = free
      .filter(isLevel)
      .flatMap((i) => [firstStep, -firstStep].map((step) => alongAxis(point, i, step, box)));
    if (farProbes.length > 0) {
      const values = (yield farProbes) as number[];
      if (values.some((probed) => probed < value - roundingOf(value))) return false;
    }

    const curved = free.filter((i) => !isLevel(i));
    if (curved.length < 2) return true;
    // Across a kink, the apparent curvature falls in proportion as the spacing grows.
    const sharpest = curved.reduce((a, b) => (curvatures[b] > curvatures[a] ? b : a));
    const wider = yield* centralDifferences(center, 4 * spacing, box, [sharpest]);
    return wider.curvatures[sharpest] > 0.7 * curvatures[sharpest];
  }
}
