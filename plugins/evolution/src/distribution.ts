import { clamp, type Box, type Point } from '@globalts/core';
import { addScaled, inner, norm, scale, zeros, type Frame } from '@globalts/numerics';
import { DiagonalCovariance, FullCovariance, type Covariance } from './covariance';
import { ratesFor, type Rates } from './rates';

/** A step from the mean: z is standard normal, and y = A z. */
export interface Step {
  readonly z: Float64Array;
  readonly y: Float64Array;
}

/** The normal distribution N(mean, σ² C) and its adaptation. Equation numbers are those of Hansen's tutorial. */
export class Distribution {
  readonly mean: Float64Array;
  readonly covariance: Covariance;
  private rates: Rates;
  private readonly stepPath: Float64Array;
  private readonly covariancePath: Float64Array;
  private generations = 0;
  private readonly generationsPerFactor: number;

  constructor(
    center: Point,
    public sigma: number,
    population: number,
    private readonly isDiagonal: boolean,
  ) {
    const n = center.length;
    this.mean = Float64Array.from(center);
    this.covariance = isDiagonal ? new DiagonalCovariance(n) : new FullCovariance(n);
    this.rates = ratesFor(n, population, isDiagonal);
    [this.stepPath, this.covariancePath] = zeros(2, n);
    this.generationsPerFactor = isDiagonal
      ? 1
      : Math.ceil(0.2 / (n * (this.rates.rankOne + this.rates.rankMu)));
  }

  /** A larger population learns with the same noise from larger steps. */
  resize(population: number): void {
    this.rates = ratesFor(this.mean.length, population, this.isDiagonal);
    this.sigma *= 1.4;
  }

  /** Keeps its shape, and goes on at a finer scale around a point. */
  narrowTo(center: Point, factor: number): void {
    this.mean.set(center);
    this.sigma /= factor;
  }

  deviation(variable: number): number {
    return this.sigma * Math.sqrt(this.covariance.variance(variable));
  }

  get largestDeviation(): number {
    return this.mean.reduce((largest, _, i) => Math.max(largest, this.deviation(i)), 0);
  }

  /** Widens it in one variable, and keeps the correlations. */
  stretch(variable: number, factor: number): void {
    this.covariance.stretch(variable, factor);
    this.covariancePath[variable] *= factor;
  }

  /** Writes where a step leads, projected onto the box. Returns the squared distance, in deviations, that this cut off. */
  place({ y }: Step, { lower, upper }: Box, point: number[]): number {
    let excess = 0;
    for (let i = 0; i < y.length; i++) {
      const x = this.mean[i] + this.sigma * y[i];
      point[i] = clamp(x, lower[i], upper[i]);
      if (point[i] !== x) excess += ((x - point[i]) / this.deviation(i)) ** 2;
    }
    return excess;
  }

  /** Where a z leads, within the box or not. */
  pointAt(z: Float64Array): number[] {
    const y = new Float64Array(z.length);
    this.covariance.color(z, y);
    return Array.from(y, (entry, i) => this.mean[i] + this.sigma * entry);
  }

  /** Writes the z that leads to a point. */
  standardize(point: Point, z: Float64Array): Float64Array {
    for (let i = 0; i < z.length; i++) z[i] = (point[i] - this.mean[i]) / this.sigma;
    return this.covariance.whiten(z);
  }

  /** `standardize` as it is now. */
  frame(): Frame {
    const [mean, sigma, whiten] = [this.mean.slice(), this.sigma, this.covariance.whitener()];
    return (point, z) => {
      for (let i = 0; i < z.length; i++) z[i] = (point[i] - mean[i]) / sigma;
      return whiten(z);
    };
  }

  /** Takes a generation's steps, best first. Returns false if the covariance has broken down. */
  adapt(ranked: readonly Step[]): boolean {
    const { rates, covariance, stepPath, covariancePath } = this;
    const n = this.mean.length;
    const gainOf = (rate: number) => Math.sqrt(rate * (2 - rate) * rates.selectionMass);
    this.generations++;

    // (42) and (43)
    scale(stepPath, 1 - rates.stepPath);
    for (let rank = 0; rates.weights[rank] > 0; rank++) {
      addScaled(this.mean, this.sigma * rates.weights[rank], ranked[rank].y);
      addScaled(stepPath, gainOf(rates.stepPath) * rates.weights[rank], ranked[rank].z);
    }
    const pathLength = norm(stepPath) / rates.normalLength;

    // (45): the path pauses while σ is still far too small.
    const isSteady =
      pathLength / Math.sqrt(1 - (1 - rates.stepPath) ** (2 * this.generations)) <
      1.4 + 2 / (n + 1);
    scale(covariancePath, 1 - rates.covariancePath);
    for (let rank = 0; isSteady && rates.weights[rank] > 0; rank++) {
      addScaled(covariancePath, gainOf(rates.covariancePath) * rates.weights[rank], ranked[rank].y);
    }

    // (46) and (47)
    const pause = isSteady ? 0 : rates.covariancePath * (2 - rates.covariancePath);
    covariance.decay(
      1 +
        rates.rankOne * (pause - 1) -
        rates.rankMu * rates.weights.reduce((sum, weight) => sum + weight),
    );
    covariance.add(rates.rankOne, covariancePath);
    ranked.forEach(({ z, y }, rank) => {
      const weight = rates.weights[rank];
      covariance.add(rates.rankMu * (weight < 0 ? (weight * n) / (inner(z, z) + 1e-9) : weight), y);
    });

    // (44)
    this.sigma *= Math.exp(Math.min(1, (rates.stepPath / rates.damping) * (pathLength - 1)));
    return this.generations % this.generationsPerFactor !== 0 || covariance.factorize();
  }
}
