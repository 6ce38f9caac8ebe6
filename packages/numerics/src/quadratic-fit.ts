import type { Point, Sample } from '@globalts/core';
import { cholesky, inner, norm, scale, solveFactored, zeros } from './matrix';
import { hessianOf, writeTerms } from './quadratic';
import { Regression } from './regression';

/** Writes a point's coordinates in the frame of the fit. */
export type Frame = (point: Point, z: Float64Array) => Float64Array;

/**
 * Monotone maps of a value's height, each with its slope. A cone is a quadratic once it is squared,
 * and a steep well once it is damped.
 */
const WARPS: readonly (readonly [map: (u: number) => number, slope: (u: number) => number])[] = [
  [(u) => u, () => 1],
  [(u) => u + 0.1 * u * u, (u) => 1 + 0.2 * u],
  [(u) => u + 0.4 * u * u, (u) => 1 + 0.8 * u],
  [(u) => 2 * Math.sqrt(u + 1) - 2, (u) => 1 / Math.sqrt(u + 1)],
  [(u) => Math.sqrt(u + 0.15), (u) => 0.5 / Math.sqrt(u + 0.15)],
];

/** A linear, diagonal or full quadratic, fitted by least squares to the best of a few warps of the values. */
export class QuadraticFit {
  private readonly row: Float64Array;
  private readonly z: Float64Array;

  private constructor(
    readonly coefficients: Float64Array,
    /** That of the values about the model. */
    readonly scatter: number,
    readonly frame: Frame,
    dimension: number,
  ) {
    this.row = new Float64Array(coefficients.length);
    this.z = new Float64Array(dimension);
  }

  /** Takes samples in ascending order. A `ridge`, as a share, settles the terms that they leave open. */
  static of(
    ranked: readonly Sample[],
    terms: number,
    frame: Frame,
    ridge = 0,
  ): QuadraticFit | undefined {
    const count = ranked.length;
    const n = ranked[0].point.length;
    const unit = ranked[count >> 1].value - ranked[0].value;
    if (!(unit > 0)) return undefined;
    const heights = ranked.map(({ value }) => (value - ranked[0].value) / unit);
    // The fit matters most where the values are low.
    const weights = heights.map((height) => 1 / (1 + 3 * height));
    const z = new Float64Array(n);
    const rows = zeros(count, terms).map((row, k) => writeTerms(frame(ranked[k].point, z), row));
    const warped = WARPS.map(([map]) => heights.map(map));
    const solutions = new Regression(terms, WARPS.length)
      .add(rows, warped, weights)
      .addRidge((diagonal) => ridge * (diagonal || 1))
      .solve();
    if (solutions.length === 0) return undefined;

    const fits = solutions.map(({ coefficients, squares }, k) => {
      const [, slope] = WARPS[k];
      const scatter = Math.sqrt(squares / (count - terms));
      // Box and Cox: the residuals are compared in the units of the values.
      const stretch = heights.reduce((sum, height) => sum + Math.log(slope(height)), 0) / count;
      return { coefficients, scatter, misfit: Math.log(scatter) - stretch };
    });
    const { coefficients, scatter } = fits.reduce((a, b) => (b.misfit < a.misfit - 0.02 ? b : a));
    return new QuadraticFit(coefficients, scatter, frame, n);
  }

  at(point: Point): number {
    return inner(writeTerms(this.frame(point, this.z), this.row), this.coefficients);
  }

  /** The model's minimum, or else a long step down its slope. It is in the frame of the fit. */
  stepDown(): Float64Array | undefined {
    const n = this.z.length;
    const z = this.coefficients.slice(1, n + 1).map((slope) => -slope);
    const factor = zeros(n);
    const isConvex = cholesky(hessianOf(this.coefficients, n), factor);
    if (isConvex) solveFactored(factor, z);
    const length = norm(z);
    if (!(length > 0 && length < Infinity)) return undefined;
    if (!isConvex) scale(z, Math.sqrt(n) / length);
    return z;
  }
}
