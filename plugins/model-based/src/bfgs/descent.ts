import { distance, vector, type Box, type Point, type Sample, type Search } from '@globalts/core';
import {
  centralDifferences,
  forwardDifferences,
  roundingOf,
  type Derivatives,
} from '@globalts/numerics';
import type { InverseHessian } from './inverse-hessian';
import { fallOnAxes, fallToVertices, isSmoothMinimum } from './minimum-tests';
import { QuasiNewton } from './quasi-newton';
import { FINEST_SPACING, Spacing } from './spacing';

/** Below this length of step, the error of forward differences begins to matter. */
const SHORT_STRIDE = 1e-5;
/** Steps that go nowhere before the gradients are given up. The last is made with a fresh matrix. */
const MOST_STALLS = 3;
/** A descent is settled after this many short steps that each gain a tiny share of the gap to a rival. */
const [CALM_STEPS, CALM_STRIDE, CALM_SHARE] = [2, 1e-3, 1e-5];
/** Tiny steps go on while they fall by this share of the mean slope of the descent. */
const KINK_SLOPE = 1e-3;
/** Only a step this short can show that a descent will not reach its rival. */
const HOPELESS_STRIDE = 0.03;

/** A descent is hopeless if it is held up, as by a kink, far above a rival. At a breakdown gradients have failed. */
type Ending = 'minimum' | 'hopeless' | 'breakdown';

/**
 * Feeds the quasi-Newton method with the cheapest differences that will do, and decides when to
 * stop. Only its allowance for rounding depends on the level of the values.
 */
export class Descent {
  private readonly spacing = new Spacing();
  private readonly method: QuasiNewton;
  private calmSteps = 0;
  private isHopeless = false;
  /** Convergence is superlinear: after a step this short, the next would be below the tolerance. */
  private readonly finalStride: number;

  constructor(
    private readonly start: Sample,
    private readonly firstStep: number,
    private readonly tolerance: number,
    private readonly box: Box,
    workers: number,
    createInverse: (boost: number) => InverseHessian,
  ) {
    this.method = new QuasiNewton(start, firstStep, box, this.spacing, workers, createInverse);
    this.finalStride = Math.max(tolerance, Number.EPSILON) ** 0.75;
  }

  get best(): Sample {
    return this.method.best;
  }

  /**
   * Returns what `best` then is. Well above the `rival` value it is content with less precision, and
   * gives up when a short step gains less than the share `hopeless` of the gap.
   */
  *converge(rival: number, hopeless = 0): Search<Ending> {
    const { method, box, finalStride, firstStep } = this;
    let curvatures: Point = vector(this.best.point.length);
    for (let isNearEnd = false, stalls = 0; stalls < MOST_STALLS;) {
      const hasDiedDown: boolean = !isNearEnd && (yield* this.descendFreely(rival, hopeless));
      if (hasDiedDown) {
        if (this.isHopeless) return 'hopeless';
        if (this.calmSteps === CALM_STEPS) return yield* this.confirmRoughly(rival);
        isNearEnd = true;
      }
      const here = this.best;
      const spacing: number = isNearEnd ? this.spacing.central : this.spacing.forward;
      const derivatives: Derivatives = isNearEnd
        ? yield* centralDifferences(here, spacing, box)
        : yield* forwardDifferences(here, spacing, curvatures, box);
      const { gradient } = derivatives;
      if (!gradient.every(Number.isFinite)) return 'breakdown';
      curvatures = derivatives.curvatures;

      const wasForeseen = yield* method.step(gradient);
      const stride = distance(here.point, this.best.point, 'max');
      const isIdle = this.isNegligible(method.lastFall);
      // If wider differences see a way down that narrow ones missed, those may drown in noise.
      if (hasDiedDown && !isIdle && stride > SHORT_STRIDE)
        yield* this.spacing.measureNoise(this.best, here.point);

      if (isNearEnd) {
        const hasStalled = isIdle || stride < Math.min(finalStride, FINEST_SPACING);
        const hasArrived = wasForeseen && stride < finalStride;
        if ((hasStalled || hasArrived) && this.isLowestOnAxes(here.point, derivatives, spacing)) {
          const isSmooth = yield* isSmoothMinimum(here, derivatives, spacing, firstStep, box);
          return isSmooth ? 'minimum' : 'breakdown';
        }
        if (hasStalled && ++stalls === MOST_STALLS - 1) method.inverse = undefined;
      }
      isNearEnd = isIdle || stride < Math.max(10 * finalStride, SHORT_STRIDE);
    }
    return 'breakdown';
  }

  /** The bulk of a descent, once there is a matrix. Returns whether it went on until the steps died down. */
  private *descendFreely(rival: number, hopeless: number): Search<boolean> {
    const { method } = this;
    for (this.calmSteps = 0; method.inverse?.rows;) {
      const here = this.best;
      const stencil = method.gradientAhead ? undefined : method.stencilAt(here, method.lastFall);
      const gradient =
        method.gradientAhead ??
        stencil?.gradientFrom((yield stencil.probes) as number[], here.value);
      if (!gradient?.every(Number.isFinite)) break;
      const wasForeseen = yield* method.step(gradient);
      const stride = distance(here.point, this.best.point, 'max');
      const isCalm =
        wasForeseen &&
        stride < CALM_STRIDE &&
        method.lastFall < CALM_SHARE * (this.best.value - rival);
      this.calmSteps = isCalm && stride > 0 ? this.calmSteps + 1 : 0;
      this.isHopeless =
        wasForeseen &&
        stride < HOPELESS_STRIDE &&
        method.lastFall < hopeless * (this.best.value - rival);
      if (
        this.isHopeless ||
        this.calmSteps === CALM_STEPS ||
        this.isNegligible(method.lastFall) ||
        (stride < 10 * this.finalStride && !this.isFallingAlongKink(stride, rival))
      )
        return true;
    }
    return false;
  }

  /** Near a smooth minimum the slope vanishes, and along a kink it does not. Only a record is worth following there. */
  private isFallingAlongKink(stride: number, rival: number): boolean {
    const { start, best } = this;
    const meanSlope = (start.value - best.value) / distance(start.point, best.point, 'max');
    return best.value <= rival && this.method.lastFall > KINK_SLOPE * meanSlope * stride;
  }

  /** A descent also calms down when a cliff or a wall has shrunk its matrix. The axes tell. */
  private *confirmRoughly(rival: number): Search<Ending> {
    const { best, box, firstStep } = this;
    const spacing = CALM_STRIDE / 100;
    const derivatives = yield* centralDifferences(best, spacing, box);
    const isMinimum =
      this.isLowestOnAxes(best.point, derivatives, CALM_STRIDE) &&
      fallToVertices(best.point, derivatives, box) <= CALM_SHARE * (best.value - rival) &&
      (yield* isSmoothMinimum(best, derivatives, spacing, firstStep, box));
    return isMinimum ? 'minimum' : 'hopeless';
  }

  private isLowestOnAxes(point: Point, derivatives: Derivatives, spacing: number): boolean {
    const reach = Math.max(spacing, this.finalStride);
    return this.isNegligible(fallOnAxes(point, derivatives, reach, this.box));
  }

  /** In a very flat minimum the steps stay long, although they have nothing left to gain. */
  private isNegligible(fall: number): boolean {
    const { value } = this.best;
    return fall <= roundingOf(value) + (this.tolerance / 100) ** 2 * (this.start.value - value);
  }
}
