import { clamp } from '@globalts/core';
import { addScaled, inner, norm } from '@globalts/numerics';
import { hessianFrom, type Secant } from './curvature';
import { Hessian } from './hessian';

/** A function is taken for linear while it is off by no more than this share of its change. */
const LINEAR = 1e-7;
/** How many are kept. */
const SECANTS = { perVariable: 4, most: 50 };
/**
 * In a large problem the steps are nearly parallel within the few variables of a local function.
 * Its Hessian then needs older secants too, and must meet them all closely.
 */
const UPDATES = {
  usual: { leastSecants: 12, sweeps: 1, leastCosine: 0.01 },
  local: { leastSecants: 30, sweeps: 3, leastCosine: 1e-4 },
};
const MOST_LOCAL = 20;
/** A problem with more variables is large. */
export const LARGE = 100;

/** A quadratic model of one function around the current point. */
export class Model {
  value = 0;
  gradient: Float64Array;
  /** Absent while the function seems linear. */
  hessian: Hessian | undefined = undefined;
  /** Unknown until a step has been taken. */
  isLinear: boolean | undefined = undefined;
  /** How far the direction of the gradient has turned between the last two measurements, from 0 to 2. */
  swing = 0;
  /** For each variable, whether its slope has been seen to change. */
  readonly isCurved: Uint8Array;
  /** The variables that have shown an effect, or all while none has. */
  private axes: readonly number[] = [];
  private readonly hasEffect: Uint8Array;
  private secants: Secant[] = [];
  /** The Hessian from those alone, without what later trials have added. */
  private settled: Hessian | undefined = undefined;
  private measured: { gradient: Float64Array; rounding: Float64Array } | undefined = undefined;

  constructor(dimension: number) {
    this.gradient = new Float64Array(dimension);
    this.isCurved = new Uint8Array(dimension);
    this.hasEffect = new Uint8Array(dimension);
  }

  /** The value at the end of a step. Its gradient there is written to `slope`. */
  at(step: Float64Array, slope?: Float64Array): number {
    const { gradient, hessian } = this;
    const linear = this.value + inner(gradient, step);
    slope?.set(gradient);
    return hessian ? linear + hessian.riseAt(step, slope) : linear;
  }

  /** Takes a gradient by forward differences, measured one move away from the one before. */
  measure(
    value: number,
    gradient: Float64Array,
    offsets: readonly number[],
    { direction, length }: { direction: Float64Array; length: number },
  ): void {
    const size = Math.abs(value) + norm(gradient);
    const rounding = new Float64Array(gradient.length);
    for (let i = 0; i < rounding.length; i++)
      rounding[i] =
        offsets[i] === 0 ? Infinity : (8 * Number.EPSILON * size) / Math.abs(offsets[i]);
    // The error of a forward difference is half its offset times the curvature.
    const corrected = (hessian: Hessian | undefined) => {
      const curvatures = hessian?.curvatures(gradient.length);
      return curvatures
        ? gradient.map((slope, i) => (slope === 0 ? 0 : slope - (curvatures[i] * offsets[i]) / 2))
        : gradient.slice();
    };
    this.noteEffects(gradient);
    const { measured } = this;
    const isLocal = gradient.length > LARGE && this.axes.length <= MOST_LOCAL;
    const updates = UPDATES[isLocal ? 'local' : 'usual'];
    const known = this.secants.length > 0 ? this.settled : undefined;
    if (measured && length > 0) {
      this.swing =
        1 - inner(gradient, measured.gradient) / norm(gradient) / norm(measured.gradient) || 0;
      const change = corrected(known);
      for (let i = 0; i < change.length; i++) {
        const difference = change[i] - measured.gradient[i];
        change[i] =
          Math.abs(difference) > rounding[i] + measured.rounding[i] ? difference / length : 0;
      }
      for (const axis of this.axes) if (change[axis] !== 0) this.isCurved[axis] = 1;
      if (this.secants.length > 0 || change.some((entry) => entry !== 0))
        this.secants = [...this.secants, { step: direction, change }].slice(
          -clamp(SECANTS.perVariable * this.axes.length, updates.leastSecants, SECANTS.most),
        );
      if (this.secants.length > 0) this.isLinear = false;
    }
    this.settled =
      this.secants.length > 0 ? hessianFrom(this.secants, this.axes, updates) : undefined;
    this.hessian = this.settled;
    this.value = value;
    this.gradient = corrected(this.settled);
    this.measured = { gradient: this.gradient.slice(), rounding };
  }

  /**
   * Makes the model exact at the end of a step. While the gradient is a measured one, the error is
   * put down to the curvature; afterwards to the gradient, as in Broyden's method.
   */
  absorb(step: Float64Array, value: number, isMeasured: boolean): void {
    const error = value - this.at(step);
    const slope = norm(this.gradient);
    const isTiny =
      Math.abs(error) <= LINEAR * slope * norm(step) + 1e-14 * (slope + Math.abs(value));
    this.isLinear = this.isLinear !== false && isTiny && !this.hessian;
    if (Math.abs(error) <= 1e-15 * (slope + Math.abs(value))) return;
    // Variables without any effect so far are left out.
    const along = step.slice();
    if (slope > 0) for (let i = 0; i < along.length; i++) if (this.gradient[i] === 0) along[i] = 0;
    const weight = inner(along, along);
    if (!(weight > 1e-6 * inner(step, step))) return;
    if (!isMeasured || this.isLinear) {
      addScaled(this.gradient, error / weight, along);
      return;
    }
    const hessian = this.hessian?.copy() ?? new Hessian(this.axes);
    hessian.add((2 * error) / weight / weight, hessian.partOf(along));
    this.hessian = hessian;
  }

  moveBy(step: Float64Array, value: number): void {
    const slope = new Float64Array(step.length);
    this.at(step, slope);
    [this.value, this.gradient] = [value, slope];
  }

  forgetCurvature(): void {
    [this.secants, this.measured] = [[], undefined];
  }

  private noteEffects(gradient: Float64Array): void {
    const { hasEffect } = this;
    const axes = [];
    for (let i = 0; i < gradient.length; i++)
      if ((hasEffect[i] |= Number(gradient[i] !== 0))) axes.push(i);
    this.axes = axes.length > 0 ? axes : [...gradient.keys()];
  }
}
