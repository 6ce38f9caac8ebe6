import { dot } from '@globalts/core';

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
  const { values, vectors } = singularValues(triangleOf(columns));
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

/** The columns of R in J = QR, by modified Gram–Schmidt. JᵀJ would lose half of the digits. */
function triangleOf(columns: readonly (readonly number[])[]): number[][] {
  const units: number[][] = [];
  return columns.map((column) => {
    const rest = column.slice();
    const entries = units.map((unit) => {
      const overlap = dot(unit, rest);
      for (let i = 0; i < rest.length; i++) rest[i] -= overlap * unit[i];
      return overlap;
    });
    const length = Math.sqrt(dot(rest, rest));
    units.push(rest.map((entry) => (length > 1e-14 ? entry / length : 0)));
    return columns.map((_, k) => entries.at(k) ?? (k === entries.length ? length : 0));
  });
}

/** One-sided Jacobi: rotates the columns until they are orthogonal. */
function singularValues(columns: number[][]): { values: number[]; vectors: number[][] } {
  const vectors = columns.map((_, i) => columns.map((_, j) => Number(i === j)));
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < 30; sweep++) {
    hasTurned = false;
    for (let p = 0; p < columns.length; p++) {
      for (let q = 0; q < p; q++) {
        const [a, b, overlap] = [
          dot(columns[p], columns[p]),
          dot(columns[q], columns[q]),
          dot(columns[p], columns[q]),
        ];
        if (!(Math.abs(overlap) > 1e-13 * Math.sqrt(a * b) + 1e-30)) continue;
        hasTurned = true;
        const angle = Math.atan((2 * overlap) / (a - b)) / 2;
        for (const rows of [columns, vectors])
          rotate(rows[p], rows[q], Math.cos(angle), Math.sin(angle));
      }
    }
  }
  return { values: columns.map((column) => Math.sqrt(dot(column, column))), vectors };
}

function rotate(first: number[], second: number[], cosine: number, sine: number): void {
  for (let k = 0; k < first.length; k++)
    [first[k], second[k]] = [
      cosine * first[k] + sine * second[k],
      cosine * second[k] - sine * first[k],
    ];
}
