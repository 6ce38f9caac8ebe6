import { addScaled, identity, inner, norm, scale, zeros, type Matrix } from './matrix';

/** Each row of `vectors` belongs to the value with its index. They are in no order. */
export interface Spectrum {
  readonly values: number[];
  readonly vectors: Matrix;
}

const [MOST_EIGEN_SWEEPS, MOST_SINGULAR_SWEEPS] = [12, 30];

/** Turns two vectors in their plane. */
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

/**
 * Jacobi's method on a symmetric matrix whose entries come from `entryAt`. It turns each pair of
 * `rows` whose entry exceeds `tolerance` times the geometric mean of their diagonal entries, and
 * returns the product of all rotations. `onRotation` gets the new diagonal entries.
 */
function diagonalize(
  rows: Matrix,
  entryAt: (p: number, q: number) => number,
  { tolerance, sweeps }: { tolerance: number; sweeps: number },
  onRotation?: (p: number, q: number, app: number, aqq: number) => void,
): Matrix {
  const vectors = identity(rows.length);
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < sweeps; sweep++) {
    hasTurned = false;
    for (let p = 0; p < rows.length; p++) {
      for (let q = p + 1; q < rows.length; q++) {
        const [app, aqq, apq] = [entryAt(p, p), entryAt(q, q), entryAt(p, q)];
        if (!(Math.abs(apq) > tolerance * Math.sqrt(Math.abs(app * aqq)))) continue;
        hasTurned = true;
        const theta = (aqq - app) / (2 * apq);
        const tangent = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        rotate(rows[p], rows[q], cosine, tangent * cosine);
        rotate(vectors[p], vectors[q], cosine, tangent * cosine);
        onRotation?.(p, q, app - tangent * apq, aqq + tangent * apq);
      }
    }
  }
  return vectors;
}

/** The eigenvalues and eigenvectors of a symmetric matrix. A loose `tolerance` makes it cheap on one that is nearly diagonal. */
export function eigen(symmetric: Matrix, tolerance: number): Spectrum {
  const a = zeros(symmetric.length);
  symmetric.forEach((row, i) => a[i].set(row));
  const rotateColumns = (p: number, q: number, app: number, aqq: number) => {
    a[p][p] = app;
    a[q][q] = aqq;
    a[p][q] = a[q][p] = 0;
    for (let k = 0; k < a.length; k++) {
      a[k][p] = a[p][k];
      a[k][q] = a[q][k];
    }
  };
  const limits = { tolerance, sweeps: MOST_EIGEN_SWEEPS };
  const vectors = diagonalize(a, (p, q) => a[p][q], limits, rotateColumns);
  return { values: a.map((row, i) => row[i]), vectors };
}

/** The singular values and right singular vectors of the matrix with these columns. */
export function singularValues(columns: Matrix): Spectrum {
  const r = triangleOf(columns);
  const limits = { tolerance: 1e-13, sweeps: MOST_SINGULAR_SWEEPS };
  const vectors = diagonalize(r, (p, q) => inner(r[p], r[q]), limits);
  return { values: r.map(norm), vectors };
}

/** The columns of R in A = QR, by modified Gram–Schmidt. AᵀA would lose half of the digits. */
export function triangleOf(columns: Matrix): Matrix {
  const triangle = zeros(columns.length);
  const units: Matrix = [];
  columns.forEach((column, j) => {
    const rest = column.slice();
    units.forEach((unit, i) => addScaled(rest, -(triangle[j][i] = inner(unit, rest)), unit));
    const length = (triangle[j][j] = norm(rest));
    scale(rest, length > 1e-14 * norm(column) ? 1 / length : 0);
    units.push(rest);
  });
  return triangle;
}
