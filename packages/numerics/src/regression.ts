import { cholesky, inner, solveFactored, zeros, type Matrix } from './matrix';

export interface LinearFit {
  readonly coefficients: Float64Array;
  /** The sum of the squared residuals, each times its weight. */
  readonly squares: number;
}

/**
 * Linear least squares by the normal equations, for one response or for several on the same terms.
 * Its memory does not grow with the observations. The terms should be of like size.
 */
export class Regression {
  count = 0;
  /** The lower half of XᵀX. */
  readonly normal: Matrix;
  private readonly rights: Matrix;
  private readonly squares: Float64Array;

  constructor(terms: number, responses = 1) {
    this.normal = zeros(terms);
    this.rights = zeros(responses, terms);
    this.squares = new Float64Array(responses);
  }

  /** Takes a row of terms for each observation, and a list of values for each response. A weight multiplies its residual. */
  add(rows: Matrix, responses: readonly (readonly number[])[], weights?: readonly number[]): this {
    const { normal } = this;
    const columns = zeros(normal.length, rows.length);
    rows.forEach((row, k) => {
      const weight = weights?.[k] ?? 1;
      for (let i = 0; i < row.length; i++) columns[i][k] = weight * row[i];
    });
    for (let i = 0; i < normal.length; i++)
      for (let j = 0; j <= i; j++) normal[i][j] += inner(columns[i], columns[j]);
    responses.forEach((values, r) => {
      const target = new Float64Array(values.map((value, k) => (weights?.[k] ?? 1) * value));
      columns.forEach((column, i) => (this.rights[r][i] += inner(column, target)));
      this.squares[r] += inner(target, target);
    });
    this.count += rows.length;
    return this;
  }

  /** Adds to each diagonal entry of XᵀX, which holds the coefficients back. */
  addRidge(amountFor: (diagonal: number, term: number) => number): this {
    this.normal.forEach((row, i) => (row[i] += amountFor(row[i], i)));
    return this;
  }

  /** A fit for each response, or none at all if the observations leave a term open. */
  solve(): LinearFit[] {
    const factor = zeros(this.normal.length);
    if (!cholesky(this.normal, factor)) return [];
    return this.rights.map((right, r) => {
      const coefficients = solveFactored(factor, right.slice());
      return { coefficients, squares: Math.max(this.squares[r] - inner(right, coefficients), 0) };
    });
  }
}
