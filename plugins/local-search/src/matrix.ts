import { addScaled, inner, zeros, type Matrix } from '@globalts/core';

export { cholesky, solveFactored, solveLower } from '@globalts/core';
export { addScaled, inner, zeros, type Matrix };

export function identity(size: number, diagonal = 1): Matrix {
  const matrix = zeros(size);
  for (let i = 0; i < size; i++) matrix[i][i] = diagonal;
  return matrix;
}

export function norm(a: Float64Array): number {
  return Math.sqrt(inner(a, a));
}

export function scale(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

export function apply(matrix: Matrix, operand: Float64Array, result: Float64Array): Float64Array {
  for (let i = 0; i < matrix.length; i++) result[i] = inner(matrix[i], operand);
  return result;
}

export function product(left: Matrix, right: Matrix): Matrix {
  const result = zeros(left.length, right[0].length);
  for (let i = 0; i < left.length; i++)
    for (let k = 0; k < right.length; k++) addScaled(result[i], left[i][k], right[k]);
  return result;
}

const MOST_SWEEPS = 12;

/**
 * The eigenvalues of a symmetric matrix, and its eigenvectors as rows, by Jacobi rotations. An
 * entry is left alone once it is within `tolerance` of the geometric mean of its diagonal entries.
 */
export function eigen(symmetric: Matrix, tolerance: number): { values: number[]; vectors: Matrix } {
  const size = symmetric.length;
  const a = zeros(size);
  symmetric.forEach((row, i) => a[i].set(row));
  const vectors = identity(size);
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < MOST_SWEEPS; sweep++) {
    hasTurned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [app, aqq, apq] = [a[p][p], a[q][q], a[p][q]];
        if (!(Math.abs(apq) > tolerance * Math.sqrt(Math.abs(app * aqq)))) continue;
        hasTurned = true;
        const theta = (aqq - app) / (2 * apq);
        const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        rotate(a[p], a[q], cosine, tangent * cosine);
        rotate(vectors[p], vectors[q], cosine, tangent * cosine);
        a[p][p] = app - tangent * apq;
        a[q][q] = aqq + tangent * apq;
        a[p][q] = a[q][p] = 0;
        for (let k = 0; k < size; k++) {
          a[k][p] = a[p][k];
          a[k][q] = a[q][k];
        }
      }
    }
  }
  return { values: a.map((row, i) => row[i]), vectors };
}

export function rotate(
  first: Float64Array,
  second: Float64Array,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < first.length; k++) {
    const entry = first[k];
    first[k] = cosine * entry - sine * second[k];
    second[k] = sine * entry + cosine * second[k];
  }
}
