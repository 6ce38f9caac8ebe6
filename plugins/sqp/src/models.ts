import { subtract, type Evaluation, type Point } from '@globalts/core';
import { inner, norm, rowOf, type Jacobian } from '@globalts/numerics';
import { Hessian } from './hessian';
import { Model } from './model';

/** The objective and the constraints of an evaluation, and then its residuals if it is a fit. */
export function numbersOf(
  { objective, inequalities, equalities, residuals }: Evaluation,
  isFit: boolean,
): Float64Array | undefined {
  if (!(Math.abs(objective) < Infinity)) return undefined;
  const limits = inequalities.length + equalities.length;
  const numbers = new Float64Array(1 + limits + (isFit ? residuals.length : 0));
  numbers[0] = objective;
  // An inequality may hold by an infinite margin.
  for (let k = 0; k < inequalities.length; k++) numbers[1 + k] = Math.max(inequalities[k], -1e100);
  numbers.set(equalities, 1 + inequalities.length);
  if (isFit) numbers.set(residuals, 1 + limits);
  return numbers;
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
    const length = norm(step);
    const move = { direction: step.map((entry) => entry / length), length };
    all.forEach((model, k) => model.measure(numbers[k], rowOf(columns, k), offsets, move));
    if (numbers.length > all.length) {
      // Gauss and Newton: the curvature of a sum of squares follows from first derivatives.
      const [residuals, ...slopes] = [numbers, ...columns].map((list) => list.subarray(all.length));
      objective.gradient = Float64Array.from(slopes, (slope) => 2 * inner(slope, residuals));
      objective.hessian = Hessian.of(
        slopes.map((a) => Float64Array.from(slopes, (b) => 2 * inner(a, b))),
      );
    } else if (!this.measuredAt) {
      // With no curvature known, this one makes the first step that of steepest descent.
      const { gradient } = objective;
      // In many variables the length of the gradient would keep each of them far within the radius.
      const slope = Math.min(norm(gradient), 3 * Math.max(...gradient.map(Math.abs)));
      const diagonal = new Float64Array(step.length).fill(slope / radius);
      for (const axis of integerAxes) diagonal[axis] = 0;
      objective.hessian = new Hessian([...step.keys()], diagonal);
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
