import type { Point } from '@globalts/core';
import {
  addScaled,
  cholesky,
  inner,
  solveFactored,
  solveLower,
  zeros,
  type Matrix,
} from '@globalts/numerics';
import { Kernel } from './kernel';

export interface Prediction {
  readonly point: Point;
  readonly mean: number;
  /** As a share of the prior's. */
  share: number;
  /** L⁻¹ k, and then one entry for each point of the batch. */
  readonly whitened: Float64Array;
  readonly pending: number[];
}

/** Values in a form that may suit the model better, with the logarithm of the map's Jacobian. */
export interface Target {
  readonly values: Float64Array;
  readonly logJacobian: number;
  /** The way back, where it is needed. */
  readonly unwarp?: (value: number) => number;
}

/**
 * A Gaussian process with given length scales and noise. Its mean and its variance are those of
 * greatest likelihood. Rasmussen and Williams, chapters 2 and 5.
 */
export class GaussianProcess {
  readonly values: Float64Array;
  readonly variance: number;
  readonly logLikelihood: number;
  readonly unwarp: (value: number) => number;
  private readonly level: number;
  /** K⁻¹ (y − level) */
  private readonly coefficients: Float64Array;

  /** Of several targets it takes the likeliest. Nothing if the correlations cannot be factorised. */
  static of(
    points: readonly Point[],
    targets: readonly Target[],
    kernel: Kernel,
    noise: number,
  ): GaussianProcess | undefined {
    const factor = zeros(points.length);
    points.forEach((point, i) => {
      for (let j = 0; j < i; j++) factor[i][j] = kernel.between(point, points[j]);
      factor[i][i] = 1 + noise;
    });
    if (!cholesky(factor, factor)) return undefined;
    return targets
      .map((target) => new GaussianProcess(points, target, kernel, noise, factor))
      .reduce((a, b) => (b.logLikelihood > a.logLikelihood ? b : a));
  }

  private constructor(
    readonly points: readonly Point[],
    { values, logJacobian, unwarp = (value) => value }: Target,
    readonly kernel: Kernel,
    /** The variance of the noise, as a share of the prior's. */
    readonly noise: number,
    private readonly factor: Matrix,
  ) {
    const ones = values.map(() => 1);
    const pull = solveFactored(factor, ones.slice());
    this.values = values;
    this.unwarp = unwarp;
    this.level = inner(pull, values) / inner(pull, ones);
    const centered = values.map((value) => value - this.level);
    this.coefficients = solveFactored(factor, centered.slice());
    this.variance = Math.max(inner(centered, this.coefficients) / values.length, 1e-200);
    const logDeterminant = factor.reduce((sum, row, i) => sum + Math.log(row[i]), 0);
    this.logLikelihood =
      logJacobian - logDeterminant - (values.length / 2) * Math.log(this.variance);
  }

  /** The mean at one of its own points, which is the value without its noise. */
  smoothed(index: number): number {
    return this.values[index] - this.noise * this.coefficients[index];
  }

  meanAt(point: Point): number {
    const { points, kernel, coefficients } = this;
    return points.reduce(
      (sum, node, i) => sum + coefficients[i] * kernel.between(point, node),
      this.level,
    );
  }

  predict(point: Point): Prediction {
    const { points, kernel } = this;
    const whitened = new Float64Array(points.length);
    for (let i = 0; i < points.length; i++) whitened[i] = kernel.between(point, points[i]);
    const mean = this.level + inner(whitened, this.coefficients);
    solveLower(this.factor, whitened);
    return { point, mean, share: 1 - inner(whitened, whitened), whitened, pending: [] };
  }

  deviationOf({ share }: Prediction): number {
    return Math.sqrt(this.variance * Math.max(share, 1e-14));
  }

  /** Takes from each prediction the variance that evaluating `chosen` will remove. */
  anticipate(chosen: Prediction, predictions: readonly Prediction[]): void {
    const pivot = Math.sqrt(Math.max(chosen.share, 0) + this.noise);
    const earlier = [...chosen.pending];
    for (const other of predictions) {
      const known = earlier.reduce(
        (sum, entry, k) => sum + entry * other.pending[k],
        inner(chosen.whitened, other.whitened),
      );
      const entry = (this.kernel.between(chosen.point, other.point) - known) / pivot;
      other.pending.push(entry);
      other.share -= entry * entry;
    }
  }

  /** That of the log-likelihood, by the logarithm of each length and then of the noise. */
  gradient(): Float64Array {
    const { points, kernel, coefficients, variance } = this;
    const n = kernel.weights.length;
    const inverse = inverseFrom(this.factor);
    const gradient = new Float64Array(n + 1);
    points.forEach((point, i) => {
      const misfit = (j: number) => (coefficients[i] * coefficients[j]) / variance - inverse[i][j];
      gradient[n] += (this.noise * misfit(i)) / 2;
      for (let j = 0; j < i; j++) {
        const weight = misfit(j) * kernel.sensitivity(point, points[j]);
        for (let axis = 0; axis < n; axis++)
          gradient[axis] += weight * kernel.part(point, points[j], axis);
      }
    });
    return gradient;
  }
}

/** The lower half of (L Lᵀ)⁻¹. */
function inverseFrom(factor: Matrix): Matrix {
  const [rows, inverse] = [zeros(factor.length), zeros(factor.length)];
  rows.forEach((row, i) => {
    row[i] = 1 / factor[i][i];
    for (let k = 0; k < i; k++) addScaled(row, -factor[i][k] / factor[i][i], rows[k], k + 1);
    for (let k = 0; k <= i; k++) addScaled(inverse[k], row[k], row, k + 1);
  });
  return inverse;
}
