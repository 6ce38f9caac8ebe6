import {
  addScaled,
  cholesky,
  identity,
  inner,
  scale,
  solveLower,
  type Matrix,
} from '@globalts/numerics';

/** A covariance C = A Aᵀ. Changes to C reach A at the next `factorize`. */
export interface Covariance {
  variance(variable: number): number;
  /** y = A z */
  color(z: Float64Array, y: Float64Array): void;
  /** Turns y into z = A⁻¹ y, in place. */
  whiten(y: Float64Array): Float64Array;
  /** `whiten` as it is now, whatever is learnt later. */
  whitener(): (y: Float64Array) => Float64Array;
  /** Multiplies one variable's deviation, in C and in A. */
  stretch(variable: number, factor: number): void;
  decay(factor: number): void;
  /** C += weight · y yᵀ */
  add(weight: number, y: Float64Array): void;
  /** Returns false if C is no longer positive definite. */
  factorize(): boolean;
}

/** A is the Cholesky factor, which serves as well as the symmetric root (Krause et al.) and costs far less. */
export class FullCovariance implements Covariance {
  /** Only the lower half is kept. */
  private readonly matrix: Matrix;
  private readonly factor: Matrix;

  constructor(dimension: number) {
    this.matrix = identity(dimension);
    this.factor = identity(dimension);
  }

  variance(variable: number): number {
    return this.matrix[variable][variable];
  }

  color(z: Float64Array, y: Float64Array): void {
    for (let i = 0; i < y.length; i++) y[i] = inner(this.factor[i], z, i + 1);
  }

  whiten(y: Float64Array): Float64Array {
    return solveLower(this.factor, y);
  }

  whitener(): Covariance['whiten'] {
    const factor = this.factor.map((row) => row.slice());
    return (y) => solveLower(factor, y);
  }

  stretch(variable: number, factor: number): void {
    for (const row of this.matrix) row[variable] *= factor;
    scale(this.matrix[variable], factor);
    scale(this.factor[variable], factor);
  }

  decay(factor: number): void {
    for (let i = 0; i < this.matrix.length; i++)
      addScaled(this.matrix[i], factor - 1, this.matrix[i], i + 1);
  }

  add(weight: number, y: Float64Array): void {
    for (let i = 0; i < y.length; i++) addScaled(this.matrix[i], weight * y[i], y, i + 1);
  }

  factorize(): boolean {
    return cholesky(this.matrix, this.factor);
  }
}

/** Learns the scale of each variable and no correlations, in O(n) for each sample. */
export class DiagonalCovariance implements Covariance {
  private readonly variances: Float64Array;
  private deviations: Float64Array;

  constructor(dimension: number) {
    this.variances = new Float64Array(dimension).fill(1);
    this.deviations = this.variances.slice();
  }

  variance(variable: number): number {
    return this.variances[variable];
  }

  color(z: Float64Array, y: Float64Array): void {
    for (let i = 0; i < y.length; i++) y[i] = this.deviations[i] * z[i];
  }

  whiten(y: Float64Array): Float64Array {
    for (let i = 0; i < y.length; i++) y[i] /= this.deviations[i];
    return y;
  }

  whitener(): Covariance['whiten'] {
    const { deviations } = this;
    return (y) => y.map((entry, i) => entry / deviations[i]);
  }

  stretch(variable: number, factor: number): void {
    this.variances[variable] *= factor * factor;
    this.deviations = this.deviations.with(variable, factor * this.deviations[variable]);
  }

  decay(factor: number): void {
    addScaled(this.variances, factor - 1, this.variances);
  }

  add(weight: number, y: Float64Array): void {
    for (let i = 0; i < y.length; i++) this.variances[i] += weight * y[i] * y[i];
  }

  factorize(): boolean {
    this.deviations = this.variances.map(Math.sqrt);
    return this.deviations.every((deviation) => deviation > 0);
  }
}
