import { move } from '@globalts/core';
import {
  clamp,
  distance,
  dot,
  normalize,
  subtract,
  type Box,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';
import { conjugateStencil, type Stencil } from './conjugate-differences';
import { stepDownhill } from './downhill';
import { stepDownhillAtOnce } from './downhill-at-once';
import type { InverseHessian } from './inverse-hessian';
import { Path } from './path';
import type { Spacing } from './spacing';

/** How much longer than the last step the first trial of the next may be. */
const STRIDE_GROWTH = 3;
/** A coordinate this near to a face counts as lying on it. */
const ON_FACE = 1e-14;

/** The active set: variables on a face against which the gradient presses them. */
export function isHeld(point: Point, axis: number, slope: number, { lower, upper }: Box): boolean {
  if (slope === 0) return false;
  return (slope > 0 ? point[axis] - lower[axis] : upper[axis] - point[axis]) <= ON_FACE;
}

/** The method itself: given a gradient, it updates the inverse Hessian and searches along −H g. */
export class QuasiNewton {
  /** Absent until a step has shown some curvature. */
  inverse: InverseHessian | undefined;
  /** What the last step gained. */
  lastFall = 0;
  /** The gradient at `best`, if spare workers have measured it along with the last step. */
  gradientAhead: Point | undefined;
  private previous: { point: Point; gradient: Point } | undefined;
  private readonly path = new Path();
  private longestTrial: number;

  constructor(
    public best: Sample,
    private readonly firstStep: number,
    private readonly box: Box,
    private readonly spacing: Spacing,
    private readonly workers: number,
    private readonly createInverse: (boost: number) => InverseHessian,
  ) {
    this.longestTrial = firstStep;
  }

  /** Takes the gradient at `best`. Returns whether the step went about as far as expected. */
  *step(gradient: Point): Search<boolean> {
    const from = this.best;
    if (this.previous)
      yield* this.update(this.previous.point, subtract(gradient, this.previous.gradient));
    this.previous = { point: from.point, gradient };
    this.lastFall = 0;
    this.gradientAhead = undefined;

    const direction = this.direction(from.point, gradient);
    const length = normalize(direction);
    if (!(length > 0 && length < Infinity)) return true;

    const trial = Math.min(this.inverse ? length : Infinity, this.longestTrial);
    if (this.workers > 2) {
      const line = { from, gradient, direction, trial, box: this.box };
      [this.best, this.gradientAhead] = yield* stepDownhillAtOnce(line, this.workers, (center) =>
        this.stencilAt(center, from.value - center.value),
      );
    } else {
      this.best = yield* stepDownhill(from, gradient, direction, trial, this.box);
      this.best = yield* this.path.extend(from.point, this.best, this.box);
    }
    this.lastFall = from.value - this.best.value;
    const stride = distance(from.point, this.best.point, 'euclidean');
    this.longestTrial = this.inverse
      ? Math.max(STRIDE_GROWTH * stride, this.firstStep)
      : STRIDE_GROWTH * Math.max(stride, this.spacing.forward);
    return stride <= 1.01 * trial;
  }

  /** Nothing until there is a matrix. `fall` is the size of the decreases that are at stake. */
  stencilAt(center: Sample, fall: number): Stencil | undefined {
    const rows = this.inverse?.rows;
    return (
      rows && conjugateStencil(center, rows, fall, this.spacing.noiseAt(center.value), this.box)
    );
  }

  /** −H g, within the face that the point lies on. */
  private direction(point: Point, gradient: Point): number[] {
    const held = gradient.map((slope, i) => isHeld(point, i, slope, this.box));
    const downhill = gradient.map((slope, i) => (held[i] ? 0 : -slope));
    const direction = this.inverse?.times(downhill) ?? downhill;
    for (let i = 0; i < direction.length; i++) {
      if (held[i] || isHeld(point, i, -direction[i], this.box)) direction[i] = 0;
    }
    return direction;
  }

  private *update(origin: Point, change: number[]): Search<void> {
    const step = subtract(this.best.point, origin);
    // Without the variables that stayed, this is the update for the face that the step lay in.
    for (let i = 0; i < step.length; i++) if (step[i] === 0) change[i] = 0;
    const curvature = dot(change, change) / dot(step, change);
    if (!(curvature > 0 && curvature < Infinity)) return;
    this.inverse ??= this.createInverse(yield* this.boostFor(step, change, curvature));
    this.inverse.update(step, change);
    this.spacing.balance(this.best.value, curvature);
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
}

/** The second derivative in some direction at right angles to `avoided`; NaN if there is none. */
function* curvatureAcross(
  { point, value }: Sample,
  avoided: Point,
  spacing: number,
  box: Box,
): Search<number> {
  const hasRoom = point.map((x, i) => x - spacing > box.lower[i] && x + spacing < box.upper[i]);
  if (hasRoom.filter(Boolean).length < 2) return NaN;
  const normal = avoided.map((component, i) => (hasRoom[i] ? component : 0));
  normalize(normal);
  // Any direction serves that follows no pattern of the variables.
  const skew = point.map((_, i) => (hasRoom[i] ? Math.sin((i + 1) ** 2) : 0));
  const overlap = dot(skew, normal);
  const direction = skew.map((component, i) => component - overlap * normal[i]);
  normalize(direction);
  const [ahead, behind] = (yield [spacing, -spacing].map((step) =>
    move(point, direction, step, box),
  )) as number[];
  return Math.abs(ahead + behind - 2 * value) / spacing ** 2;
}
