/** Rows of equal length. */
export type Matrix = Float64Array[];

export function zeros(rows: number, columns = rows): Matrix {
  const storage = new Float64Array(rows * columns);
  return Array.from({ length: rows }, (_, i) => storage.subarray(i * columns, (i + 1) * columns));
}

/** Two running sums let the processor overlap the additions. */
export function inner(a: Float64Array, b: Float64Array, length = a.length, from = 0): number {
  let even = 0;
  let odd = 0;
  let i = from;
  for (; i + 3 < length; i += 4) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
    even += a[i + 2] * b[i + 2];
    odd += a[i + 3] * b[i + 3];
  }
  for (; i + 1 < length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < length ? a[i] * b[i] : 0);
}

/** target += factor · addend */
export function addScaled(
  target: Float64Array,
  factor: number,
  addend: Float64Array,
  length = target.length,
): void {
  // The engine checks each array once for each pass of a loop, so four entries in a pass are quicker.
  let i = 0;
  for (; i + 3 < length; i += 4) {
    target[i] += factor * addend[i];
    target[i + 1] += factor * addend[i + 1];
    target[i + 2] += factor * addend[i + 2];
    target[i + 3] += factor * addend[i + 3];
  }
  for (; i < length; i++) target[i] += factor * addend[i];
}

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

/** Writes the lower factor of a matrix, of which only the lower half is read. False if it is not positive definite. */
export function cholesky(matrix: Matrix, factor: Matrix): boolean {
  for (let i = 0; i < matrix.length; i++) {
    const row = factor[i];
    // The zeros with which a row begins stay in the factor.
    let first = 0;
    while (first < i && matrix[i][first] === 0) row[first++] = 0;
    const from = first - (first % 2);
    for (let j = first; j < i; j++)
      row[j] = (matrix[i][j] - inner(row, factor[j], j, from)) / factor[j][j];
    const pivot = matrix[i][i] - inner(row, row, i);
    if (!(pivot > 0)) return false;
    row[i] = Math.sqrt(pivot);
  }
  return true;
}

/** Solves L x = b in place. */
export function solveLower(factor: Matrix, b: Float64Array): Float64Array {
  for (let i = 0; i < b.length; i++) b[i] = (b[i] - inner(factor[i], b, i)) / factor[i][i];
  return b;
}

/** Solves L Lᵀ x = b in place. */
export function solveFactored(factor: Matrix, b: Float64Array): Float64Array {
  solveLower(factor, b);
  for (let i = b.length - 1; i >= 0; i--) addScaled(b, -(b[i] /= factor[i][i]), factor[i], i);
  return b;
}
