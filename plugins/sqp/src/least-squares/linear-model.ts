import { addScaled, cholesky, inner, zeros, type Matrix } from '@globalts/numerics';
import { solveQp, type Limits } from '../quadratic-program';

/** The residuals as a linear function of the step. Every evaluation can improve it. */
export class LinearModel {
  /** JᵀJ. */
  readonly gram: Matrix;

  constructor(
    public residuals: Float64Array,
    readonly columns: readonly Float64Array[],
  ) {
    this.gram = zeros(columns.length);
    columns.forEach((a, i) => {
      for (let j = 0; j <= i; j++) this.gram[i][j] = this.gram[j][i] = inner(a, columns[j]);
    });
  }

  /** Jᵀ times a vector. */
  pull(vector: Float64Array): Float64Array {
    return new Float64Array(this.columns.map((column) => inner(column, vector)));
  }

  /** What `actual` has beyond the model at the end of a step. */
  errorOf(step: Float64Array, actual: Float64Array): Float64Array {
    const error = actual.slice();
    addScaled(error, -1, this.residuals);
    this.columns.forEach((column, j) => addScaled(error, -step[j], column));
    return error;
  }

  /** Broyden's update: adds `change` times `along`ᵀ to J. */
  update(change: Float64Array, along: Float64Array): void {
    const pulled = this.pull(change);
    const size = inner(change, change);
    this.columns.forEach((column, i) => {
      addScaled(column, along[i], change);
      addScaled(this.gram[i], along[i], pulled);
      addScaled(this.gram[i], pulled[i] + size * along[i], along);
    });
  }
}

/** A step is measured after each variable has been multiplied by its scale. */
export const lengthOf = (step: Float64Array, scales: Float64Array) =>
  Math.sqrt(step.reduce((sum, entry, i) => sum + (entry * scales[i]) ** 2, 0));

/** Minimises gradient · p + p · (H + damping · D²) p / 2 within the limits. */
export function dampedStep(
  hessian: Matrix,
  gradient: Float64Array,
  scales: Float64Array,
  damping: number,
  limits: Limits,
): Float64Array | undefined {
  // With a diagonal of ones, variables of very different effect do not spoil the factorisation.
  const units = gradient.map(
    (_, i) => Math.sqrt(Math.abs(hessian[i][i]) + damping * scales[i] ** 2) || 1,
  );
  const scaled = hessian.map((row, i) => row.map((entry, j) => entry / units[i] / units[j]));
  scaled.forEach((row, i) => (row[i] += damping * (scales[i] / units[i]) ** 2 + 1e-14));
  const factor = zeros(units.length);
  if (!cholesky(scaled, factor)) return undefined;
  const within = {
    lower: units.map((unit, i) => limits.lower[i] * unit),
    upper: units.map((unit, i) => limits.upper[i] * unit),
  };
  return solveQp(
    factor,
    gradient.map((slope, i) => slope / units[i]),
    [],
    within,
  )?.step.map((entry, i) => entry / units[i]);
}

/** The least damping that keeps the step about within the radius, and that step. */
export function stepWithin(
  hessian: Matrix,
  gradient: Float64Array,
  scales: Float64Array,
  radius: number,
  limits: Limits,
): { step: Float64Array; damping: number } {
  const solve = (damping: number) => dampedStep(hessian, gradient, scales, damping, limits);
  const free = solve(0);
  if (free && lengthOf(free, scales) <= 1.1 * radius) return { step: free, damping: 0 };

  let high =
    lengthOf(
      gradient,
      scales.map((scale) => 1 / scale),
    ) / radius;
  let low = 1e-24 * high;
  let found = { step: solve(high) ?? new Float64Array(gradient.length), damping: high };
  while (high > 1.2 * low) {
    const damping = Math.sqrt(low) * Math.sqrt(high);
    const step = solve(damping);
    const length = step ? lengthOf(step, scales) : Infinity;
    if (!step || length > 1.1 * radius) {
      low = damping;
    } else {
      [high, found] = [damping, { step, damping }];
      if (length > 0.8 * radius) break;
    }
  }
  return found;
}
