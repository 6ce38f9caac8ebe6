import { clamp, type Evaluation } from '@globalts/core';
import { addScaled, inner, norm, singularValues, zeros, type Matrix } from '@globalts/numerics';
import type { Slope } from './slopes';

/** A column takes part in a direction from this share of it on. */
const LEAST_SHARE = 1e-3;
/** A singular value counts as 0 below this many times the error of the slopes, within these limits. */
const [ERRORS_TO_ZERO, BEST_ACCURACY, WORST_ACCURACY] = [3, 1e-11, 0.02];
/** A constraint counts as this many times a residual, so that it all but forbids a direction. */
const CONSTRAINT_WEIGHT = 1e4;
/** An inequality is active within this share of the residuals' length. */
const ACTIVE = 1e-3;

/** The fit as a linear model, within the directions that its residuals and active constraints determine. */
export interface Linearization {
  /** Rows whose products with each other give (JᵀJ)⁻¹. Each is a change of the variables. */
  readonly directions: Matrix;
  /** The places among the slopes of those that take part in a direction along which nothing changes. */
  readonly undetermined: number[];
  readonly isLimited: boolean;
}

/** By singular values, since JᵀJ would lose half of the digits. The residuals in `left` are left out. */
export function linearize(
  at: Evaluation,
  slopes: readonly Slope[],
  left: readonly number[] = [],
): Linearization {
  const kept = slopes.map(({ residuals }) => {
    const column = residuals.slice();
    for (const row of left) column[row] = 0;
    return column;
  });
  const sizes = kept.map((column) => norm(column) || 1);
  const limits = [...at.inequalities, ...at.equalities].flatMap((level, k) => {
    const row = Float64Array.from(slopes, ({ levels }, i) => levels[k] / sizes[i]);
    const length = norm(row);
    const isEquality = k >= at.inequalities.length;
    const isActive =
      length > 0 && (isEquality || -level / length < ACTIVE * Math.sqrt(at.objective));
    return isActive
      ? { isEquality, row: row.map((entry) => (CONSTRAINT_WEIGHT * entry) / length) }
      : [];
  });
  const columns = kept.map((column, i) => {
    const whole = new Float64Array(column.length + limits.length);
    addScaled(whole, 1 / sizes[i], column, column.length);
    whole.set(
      limits.map(({ row }) => row[i]),
      column.length,
    );
    return whole;
  });

  const { values, vectors } = singularValues(columns);
  const isNull = values.map((value, k) => {
    const error = Math.hypot(...slopes.map((slope, i) => slope.error * vectors[k][i]));
    return value <= clamp(ERRORS_TO_ZERO * error, BEST_ACCURACY, WORST_ACCURACY);
  });
  return {
    directions: vectors.flatMap((vector, k) =>
      isNull[k] ? [] : [vector.map((entry, i) => entry / values[k] / sizes[i])],
    ),
    undetermined: [...slopes.keys()].filter((i) =>
      vectors.some((vector, k) => isNull[k] && Math.abs(vector[i]) > LEAST_SHARE),
    ),
    isLimited: limits.some(({ isEquality }) => !isEquality),
  };
}

/** How the residuals change along each direction. Over those that were kept, these are orthonormal. */
export function responsesOf(
  { directions }: Linearization,
  slopes: readonly Slope[],
  count: number,
): Matrix {
  const responses = zeros(directions.length, count);
  directions.forEach((direction, k) =>
    slopes.forEach(({ residuals }, i) => addScaled(responses[k], direction[i], residuals)),
  );
  return responses;
}

export function covarianceOf(
  { directions }: Linearization,
  size: number,
  variance: number,
): number[][] {
  const columns = Array.from({ length: size }, (_, i) =>
    Float64Array.from(directions, (direction) => direction[i]),
  );
  return columns.map((a) => columns.map((b) => variance * inner(a, b)));
}
