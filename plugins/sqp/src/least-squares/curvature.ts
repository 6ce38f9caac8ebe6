import { addScaled, apply, inner, zeros, type Matrix } from '@globalts/numerics';
import type { LinearModel } from './linear-model';

/**
 * The part of the Hessian that Gauss–Newton leaves out, the residuals times their curvatures. It
 * matters where they stay large. This is the secant update of Dennis, Gay and Welsch's NL2SOL.
 */
export class ResidualCurvature {
  private readonly matrix: Matrix;
  private last: { residuals: Float64Array; columns: Float64Array[] } | undefined = undefined;
  private isInUse = false;

  constructor(dimension: number) {
    this.matrix = zeros(dimension);
  }

  /** Half the Hessian of the sum of squares. */
  addedTo(gram: Matrix): Matrix {
    return this.isInUse
      ? gram.map((row, i) => row.map((entry, j) => entry + this.matrix[i][j]))
      : gram;
  }

  /** Goes back to Gauss–Newton until the next measurement. */
  distrust(): void {
    this.isInUse = false;
  }

  /** Takes a model that was measured `step` away from the one before. */
  update(model: LinearModel, step: Float64Array): void {
    const { matrix, last } = this;
    const { residuals, columns, gram } = model;
    this.last = { residuals, columns: columns.map((column) => column.slice()) };
    if (!last) return;

    const gradient = model.pull(residuals);
    const changeAt = (at: Float64Array) =>
      gradient.map((slope, j) => slope - inner(last.columns[j], at));
    const [bend, change] = [changeAt(residuals), changeAt(last.residuals)];
    const image = apply(matrix, step, new Float64Array(step.length));
    const sizing = Math.min(1, Math.abs(inner(step, bend) / inner(step, image))) || 0;
    const misfit = bend.map((entry, j) => entry - sizing * image[j]);
    const overlap = inner(change, step);
    matrix.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j] *= sizing;
      if (!(overlap > 0)) return;
      addScaled(row, change[i] / overlap, misfit);
      addScaled(row, (misfit[i] - (inner(misfit, step) * change[i]) / overlap) / overlap, change);
    });

    // Gauss–Newton is better for as long as it makes good progress.
    const isSlow = inner(residuals, residuals) > 0.95 * inner(last.residuals, last.residuals);
    this.isInUse =
      isSlow && Math.abs(inner(step, bend)) > 0.2 * inner(step, apply(gram, step, image));
  }
}
