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
import {
  alongAxis,
  centralDifferences,
  curvatureAcross,
  forwardDifferences,
  noiseBetween,
  roundingOf,
  type Derivatives,
} from './differences';
import { conjugateDifferences } from './conjugate-differences';
import { stepDownhill } from './downhill';
import type { InverseHessian } from './inverse-hessian';

/** The range of the spacing of forward differences, and the spacing before anything is known. */
const [FINEST_SPACING, FIRST_SPACING, COARSEST_SPACING] = [1e-8, 1e-6, 1e-4];
/** Below this length of step, the error of forward differences begins to matter. */
const SHORT_STRIDE = 1e-5;
/** How much longer than the last step the first trial of the next may be. */
const STRIDE_GROWTH = 4;
/** A coordinate this near to a face counts as lying on it. */
const ON_FACE = 1e-14;
/** Steps that go nowhere before the gradients are given up. The last is made with a fresh matrix. */
const MOST_STALLS = 3;
/** Level ground is probed at these multiples of the first step. The longest may jump over a valley. */
const LEVEL_PROBES = [1, -1, 0.1, -0.1, 0.01, -0.01];
/** Scatter counts as noise from this multiple of the rounding on. */
const LEAST_NOISE = 100;
/** A descent is settled after this many short steps that each gain a tiny share of the gap to a rival. */
const [CALM_STEPS, CALM_STRIDE, CALM_SHARE] = [2, 1e-3, 1e-5];

/** A descent is hopeless if it is held up, as by a kink, far above a rival. At a breakdown gradients have failed. */
type Ending = 'minimum' | 'hopeless' | 'breakdown';

/** One descent by BFGS steps. Only its allowance for rounding depends on the level of the values. */
export class QuasiNewton {
  best: Sample;
  private inverse: InverseHessian | undefined;
  private previous: { point: Point; gradient: Point } | undefined;
  private lastFall = 0;
  private calmSteps = 0;
  /** The scatter of the values, and their size where it was measured. */
  private scatter = { noise: 0, level: 0 };
  private spacing = FIRST_SPACING;
  private longestTrial: number;
  /** Convergence is superlinear: after a step this short, the next would be below the tolerance. */
  private readonly finalStride: number;

  constructor(
    private readonly start: Sample,
    private readonly firstStep: number,
    private readonly tolerance: number,
    private readonly box: Box,
    private readonly createInverse: (boost: number) => InverseHessian,
  ) {
    this.best = start;
    this.longestTrial = firstStep;
    this.finalStride = Math.max(tolerance, Number.EPSILON) ** 0.75;
  }

  /** Returns what `best` then is. Well above the `rival` value it is content with less precision. */
  *converge(rival: number): Search<Ending> {
    const { box, finalStride } = this;
    let curvatures: Point = vector(this.best.point.length);
    for (let isNearEnd = false, stalls = 0; stalls < MOST_STALLS;) {
      const hasDiedDown: boolean = !isNearEnd && (yield* this.descendFreely(rival));
      if (hasDiedDown) {
        if (this.calmSteps === CALM_STEPS) return yield* this.confirmRoughly();
        isNearEnd = true;
      }
      const here = this.best;
      // The errors of central differences balance at a cube root, not at a square root.
      const spacing: number = isNearEnd ? this.spacing ** (2 / 3) / 5 : this.spacing;
      const derivatives: Derivatives = isNearEnd
        ? yield* centralDifferences(here, spacing, box)
        : yield* forwardDifferences(here, spacing, curvatures, box);
      const { gradient } = derivatives;
      if (!gradient.every(Number.isFinite)) return 'breakdown';
      curvatures = derivatives.curvatures;

      const wasForeseen = yield* this.step(gradient);
      const stride = distance(here.point, this.best.point, 'max');
      const isIdle = this.isNegligible(this.lastFall);
      // If wider differences see a way down that narrow ones missed, those may drown in noise.
      if (hasDiedDown && !isIdle && stride > SHORT_STRIDE) yield* this.measureNoise(here.point);

      if (isNearEnd) {
        const hasStalled = isIdle || stride < Math.min(finalStride, FINEST_SPACING);
        const hasArrived = wasForeseen && stride < finalStride;
        if ((hasStalled || hasArrived) && this.isLowestOnAxes(here.point, derivatives, spacing)) {
          return (yield* this.isSmoothMinimum(here, derivatives, spacing))
            ? 'minimum'
            : 'breakdown';
        }
        if (hasStalled && ++stalls === MOST_STALLS - 1) this.inverse = undefined;
      }
      isNearEnd = isIdle || stride < Math.max(10 * finalStride, SHORT_STRIDE);
    }
    return 'breakdown';
  }

  /** The bulk of a descent, once there is a matrix. Returns whether it went on until the steps died down. */
  private *descendFreely(rival: number): Search<boolean> {
    for (this.calmSteps = 0; this.inverse?.rows;) {
      const here = this.best;
      const gradient = yield* conjugateDifferences(
        here,
        this.inverse.rows,
        this.lastFall,
        this.noise,
        this.box,
      );
      if (!gradient?.every(Number.isFinite)) break;
      const wasForeseen = yield* this.step(gradient);
      const stride = distance(here.point, this.best.point, 'max');
      const isCalm =
        wasForeseen &&
        stride < CALM_STRIDE &&
        this.lastFall < CALM_SHARE * (this.best.value - rival);
      this.calmSteps = isCalm && stride > 0 ? this.calmSteps + 1 : 0;
      if (
        this.calmSteps === CALM_STEPS ||
        this.isNegligible(this.lastFall) ||
        stride < 10 * this.finalStride
      )
        return true;
    }
    return false;
  }

  /** A descent also calms down when a cliff or a wall has shrunk its matrix. The axes tell. */
  private *confirmRoughly(): Search<Ending> {
    const { best, box } = this;
    const spacing = CALM_STRIDE / 100;
    const derivatives = yield* centralDifferences(best, spacing, box);
    const isMinimum =
      this.isLowestOnAxes(best.point, derivatives, CALM_STRIDE) &&
      (yield* this.isSmoothMinimum(best, derivatives, spacing));
    return isMinimum ? 'minimum' : 'hopeless';
  }

  private *measureNoise(towards: Point): Search<void> {
    const { value } = this.best;
    const noise = yield* noiseBetween(this.best, towards);
    if (noise > LEAST_NOISE * roundingOf(value)) this.scatter = { noise, level: Math.abs(value) };
  }

  /** It is taken to shrink with the values. If it does not, it will be measured again. */
  private get noise(): number {
    const { noise, level } = this.scatter;
    const size = Math.abs(this.best.value);
    return size < level ? (noise * size) / level : noise;
  }

  /** In a very flat minimum the steps stay long, although they have nothing left to gain. */
  private isNegligible(fall: number): boolean {
    const { value } = this.best;
    return fall <= roundingOf(value) + (this.tolerance / 100) ** 2 * (this.start.value - value);
  }

  /** The active set: variables on a face against which the gradient presses them. */
  private isHeld(point: Point, axis: number, slope: number): boolean {
    const { lower, upper } = this.box;
    if (slope === 0) return false;
    return (slope > 0 ? point[axis] - lower[axis] : upper[axis] - point[axis]) <= ON_FACE;
  }

  private *learn(origin: Point, change: number[]): Search<void> {
    const step = subtract(this.best.point, origin);
    // Without the variables that stayed, this is the update for the face that the step lay in.
    for (let i = 0; i < step.length; i++) if (step[i] === 0) change[i] = 0;
    const curvature = dot(change, change) / dot(step, change);
    if (!(curvature > 0 && curvature < Infinity)) return;
    this.inverse ??= this.createInverse(yield* this.boostFor(step, change, curvature));
    this.inverse.update(step, change);
    // This spacing balances the errors of rounding and of truncation.
    const balanced = Math.sqrt(Math.max(roundingOf(this.best.value), this.noise) / curvature);
    this.spacing = clamp(balanced, FINEST_SPACING, COARSEST_SPACING);
  }

  /**
   * The first step measures the steepest curvature, and a matrix that assumes it everywhere takes
   * very long to grow. If the curvature across that step is much lower, the others are lower still.
   */
  private *boostFor(step: Point, change: Point, steepest: number): Search<number> {
    const spacing = Math.min(1e-3, Math.sqrt(dot(step, step)));
    const across = yield* curvatureAcross(this.best, change, spacing, this.box);
    return across > 0 ? clamp((steepest / across) ** 2, 1, 1e5) : 1;
  }

  /** Searches along the quasi-Newton direction. Returns whether it went about as far as expected. */
  private *step(gradient: Point): Search<boolean> {
    const from = this.best;
    if (this.previous)
      yield* this.learn(this.previous.point, subtract(gradient, this.previous.gradient));
    this.previous = { point: from.point, gradient };
    this.lastFall = 0;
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
    this.lastFall = from.value - this.best.value;
    const stride = distance(from.point, this.best.point, 'euclidean');
    this.longestTrial = this.inverse
      ? Math.max(STRIDE_GROWTH * stride, this.firstStep)
      : STRIDE_GROWTH * Math.max(stride, this.spacing);
    return stride <= 1.01 * trial;
  }

  /** A test that owes nothing to the matrix: no neighbour along an axis is lower. */
  private isLowestOnAxes(point: Point, derivatives: Derivatives, spacing: number): boolean {
    const reach = Math.max(spacing, this.finalStride);
    return derivatives.gradient.every(
      (slope, i) =>
        this.isHeld(point, i, slope) ||
        this.isNegligible(Math.abs(slope) * reach - (derivatives.curvatures[i] * reach ** 2) / 2),
    );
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
      .flatMap((i) => LEVEL_PROBES.map((share) => alongAxis(point, i, share * firstStep, box)));
    if (farProbes.length > 0) {
      const values = (yield farProbes) as number[];
      if (values.some((probed) => probed < value - roundingOf(value))) return false;
    }

    const curved = free.filter((i) => !isLevel(i));
    if (curved.length < 2) return true;
    // Across a kink, the apparent curvature falls in proportion as the spacing grows.
    const sharpest = curved.reduce((a, b) => (curvatures[b] > curvatures[a] ? b : a));
    const wider = yield* centralDifferences(center, 4 * spacing, box, [sharpest]);
    // Where a steep wall begins, as that of a penalty does, the apparent slope grows with it.
    const drift = Math.abs(wider.gradient[sharpest] - gradient[sharpest]);
    const bend = wider.curvatures[sharpest];
    return bend > 0.7 * curvatures[sharpest] && drift <= 0.3 * bend * spacing;
  }
}
