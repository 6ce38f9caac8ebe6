import { subtract, type Evaluation, type Point } from '@globalts/core';
import {
  addScaled,
  apply,
  identity,
  inner,
  norm,
  rowOf,
  zeros,
  type Jacobian,
  type Matrix,
} from '@globalts/numerics';
import { hessianFrom, type Secant } from './curvature';

/** A function is taken for linear while it is off by no more than this share of its change. */
const LINEAR = 1e-7;
const MOST_SECANTS = 12;

/** A quadratic model of one function around the current point. */
export class Model {
  value = 0;
  gradient: Float64Array;
  /** Absent while the function seems linear. */
  hessian: Matrix | undefined = undefined;
  /** Unknown until a step has been taken. */
  isLinear: boolean | undefined = undefined;
  /** How far the direction of the gradient has turned between the last two measurements, from 0 to 2. */
  swing = 0;
  private secants: Secant[] = [];
  /** The Hessian from those alone, without what later trials have added. */
  private settled: Matrix | undefined = undefined;
  private measured: { gradient: Float64Array; rounding: Float64Array } | undefined = undefined;

  constructor(dimension: number) {
    this.gradient = new Float64Array(dimension);
  }

  /** The value at the end of a step. Its gradient there is written to `slope`. */
  at(step: Float64Array, slope: Float64Array = new Float64Array(step.length)): number {
    const { gradient, hessian } = this;
    if (hessian) apply(hessian, step, slope);
    else slope.fill(0);
    const value = this.value + inner(gradient, step) + inner(slope, step) / 2;
    addScaled(slope, 1, gradient);
    return value;
  }

  /** Takes a gradient by forward differences, measured `step` away from the one before. */
  measure(
    value: number,
    gradient: Float64Array,
    offsets: readonly number[],
    step: Float64Array,
  ): void {
    const size = Math.abs(value) + norm(gradient);
    const rounding = gradient.map((_, i) =>
      offsets[i] === 0 ? Infinity : (8 * Number.EPSILON * size) / Math.abs(offsets[i]),
    );
    // The error of a forward difference is half its offset times the curvature.
    const corrected = (hessian: Matrix | undefined) =>
      gradient.map((slope, i) =>
        slope === 0 ? 0 : slope - ((hessian?.[i][i] ?? 0) * offsets[i]) / 2,
      );
    const { measured } = this;
    const length = norm(step);
    const known = this.secants.length > 0 ? this.settled : undefined;
    if (measured && length > 0) {
      this.swing =
        1 - inner(gradient, measured.gradient) / norm(gradient) / norm(measured.gradient) || 0;
      const change = corrected(known).map((slope, i) => {
        const difference = slope - measured.gradient[i];
        return Math.abs(difference) > rounding[i] + measured.rounding[i] ? difference / length : 0;
      });
      if (this.secants.length > 0 || change.some((entry) => entry !== 0))
        this.secants = [
          ...this.secants,
          { step: step.map((entry) => entry / length), change },
        ].slice(-MOST_SECANTS);
      if (this.secants.length > 0) this.isLinear = false;
    }
    this.settled = this.secants.length > 0 ? hessianFrom(this.secants) : undefined;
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
    // Variables without any effect so far are left out.
    const along = step.map((entry, i) => (this.gradient[i] !== 0 || slope === 0 ? entry : 0));
    const weight = inner(along, along);
    if (
      !(weight > 1e-6 * inner(step, step)) ||
      Math.abs(error) <= 1e-15 * (slope + Math.abs(value))
    )
      return;
    if (!isMeasured || this.isLinear) {
      addScaled(this.gradient, error / weight, along);
      return;
    }
    const hessian = zeros(step.length);
    hessian.forEach((row, i) => {
      if (this.hessian) row.set(this.hessian[i]);
      addScaled(row, (2 * error * along[i]) / weight / weight, along);
    });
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
}

/** The objective and the constraints of an evaluation, and then its residuals if it is a fit. */
export function numbersOf(
  { objective, inequalities, equalities, residuals }: Evaluation,
  isFit: boolean,
): Float64Array | undefined {
  if (!(Math.abs(objective) < Infinity)) return undefined;
  // An inequality may hold by an infinite margin.
  const levels = inequalities.map((level) => Math.max(level, -1e100));
  return new Float64Array([objective].concat(levels, equalities, isFit ? residuals : []));
}

/** The constraints alone, which a point may have although its objective failed. */
export function levelsOf({
  inequalities,
  equalities,
  violation,
}: Evaluation): Float64Array | undefined {
  return violation < Infinity ? new Float64Array(inequalities.concat(equalities)) : undefined;
}

export const stepBetween = (from: Point, to: Point) => new Float64Array(subtract(to, from));

/** The models of the objective and of each constraint, inequalities first. */
export class Models {
  readonly objective: Model;
  readonly constraints: Model[];
  readonly inequalities: number;
  /** The objective, and then the constraints. */
  readonly all: readonly Model[];
  /** Whether the gradients were measured at `center`, and not carried over from an earlier point. */
  isMeasured = false;
  private measuredAt: Point | undefined = undefined;

  constructor(public center: Evaluation) {
    const create = () => new Model(center.point.length);
    this.objective = create();
    this.constraints = [...center.inequalities, ...center.equalities].map(create);
    this.inequalities = center.inequalities.length;
    this.all = [this.objective, ...this.constraints];
  }

  measure(
    numbers: Float64Array,
    { columns, offsets }: Jacobian,
    radius: number,
    integerAxes: readonly number[],
  ): void {
    const { all, objective, center } = this;
    const step = stepBetween(this.measuredAt ?? center.point, center.point);
    all.forEach((model, k) => model.measure(numbers[k], rowOf(columns, k), offsets, step));
    if (numbers.length > all.length) {
      // Gauss and Newton: the curvature of a sum of squares follows from first derivatives.
      const [residuals, ...slopes] = [numbers, ...columns].map((list) => list.subarray(all.length));
      objective.gradient = Float64Array.from(slopes, (slope) => 2 * inner(slope, residuals));
      objective.hessian = slopes.map((a) => Float64Array.from(slopes, (b) => 2 * inner(a, b)));
    } else if (!this.measuredAt) {
      // With no curvature known, this one makes the first step that of steepest descent.
      objective.hessian = identity(step.length, norm(objective.gradient) / radius);
      for (const axis of integerAxes) objective.hessian[axis][axis] = 0;
    }
    this.measuredAt = center.point;
    this.isMeasured = true;
  }

  absorb(step: Float64Array, numbers: Float64Array): void {
    this.all.forEach((model, k) => model.absorb(step, numbers[k], this.isMeasured));
  }

  moveTo(center: Evaluation, numbers: Float64Array): void {
    const step = stepBetween(this.center.point, center.point);
    this.all.forEach((model, k) => model.moveBy(step, numbers[k]));
    this.center = center;
    this.isMeasured = false;
  }

  forgetCurvature(): void {
    for (const model of this.all) model.forgetCurvature();
  }
}
