import { singularValues } from '@globalts/numerics';

export interface Decomposition {
  /** (JᵀJ)⁻¹ within the directions that J determines. */
  readonly inverse: number[][];
  /** The columns that take part in a direction along which J does nothing. */
  readonly undetermined: number[];
}

/** A column takes part in a direction from this share of it on. */
const LEAST_SHARE = 1e-3;

/** Columns have length 1 at most. A singular value below `accuracy` counts as 0. */
export function decompose(
  columns: readonly (readonly number[])[],
  accuracy: number,
): Decomposition {
  const { values, vectors } = singularValues(columns.map((column) => new Float64Array(column)));
  const kept = [...values.keys()].filter((k) => values[k] > accuracy);
  const axes = [...columns.keys()];
  return {
    inverse: axes.map((i) =>
      axes.map((j) =>
        kept.reduce((sum, k) => sum + (vectors[k][i] * vectors[k][j]) / values[k] ** 2, 0),
      ),
    ),
    undetermined: axes.filter((i) =>
      values.some((value, k) => value <= accuracy && Math.abs(vectors[k][i]) > LEAST_SHARE),
    ),
  };
}
