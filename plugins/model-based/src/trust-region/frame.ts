import { clamp, type Box, type Point } from '@globalts/core';
import {
  apply,
  eigen,
  identity,
  inner,
  norm,
  product,
  scale,
  zeros,
  type Matrix,
} from '@globalts/numerics';

/** The most that all reshaping together may stretch one direction against the average. */
const MOST_ECCENTRIC = 1e7;

/**
 * The coordinates z in which the model lives: x = origin + axes · z. The axes are reshaped until
 * the model's curvature is about equal in all directions, so that a ball in z follows a narrow
 * valley, and a least change in z is as invariant to scaling as a BFGS update.
 */
export class Frame {
  axes: Matrix;
  private inverse: Matrix;
  private readonly offset: Float64Array;

  constructor(
    private origin: Point,
    unit: number,
    readonly box: Box,
  ) {
    this.axes = identity(origin.length, unit);
    this.inverse = identity(origin.length, 1 / unit);
    this.offset = new Float64Array(origin.length);
  }

  /** How far a step of length one can move any variable. */
  get reach(): number {
    return this.axes.reduce((longest, row) => Math.max(longest, norm(row)), 0);
  }

  toLocal(point: Point, z: Float64Array): Float64Array {
    for (let i = 0; i < point.length; i++) this.offset[i] = point[i] - this.origin[i];
    return apply(this.inverse, this.offset, z);
  }

  /** The point that a step in z leads to, projected onto the box. */
  step(from: Point, step: Float64Array): Point {
    const { lower, upper } = this.box;
    const point = from.slice();
    for (let i = 0; i < point.length; i++) {
      const move = inner(this.axes[i], step);
      // A step that ends on a bound must not miss it by rounding, nor leave it by rounding.
      const slack = 1e-10 * Math.abs(move) + Number.EPSILON;
      const x = from[i] + move;
      point[i] = x <= lower[i] + slack ? lower[i] : x >= upper[i] - slack ? upper[i] : x;
    }
    return point;
  }

  /** The derivative in one variable of a function with the given gradient in z. */
  slopeAlong(variable: number, gradient: Float64Array): number {
    return this.inverse.reduce((slope, row, k) => slope + row[variable] * gradient[k], 0);
  }

  recenter(origin: Point, unit: number): void {
    this.origin = origin;
    for (const row of this.axes) scale(row, unit);
    for (const row of this.inverse) scale(row, 1 / unit);
  }

  /** Evens out the given curvature a little, keeping volumes. Returns S, where old z = S · new z. */
  reshape(hessian: Matrix): Matrix | undefined {
    const { values, vectors } = eigen(hessian, 0.02);
    const sizes = values.map(Math.abs);
    // The small eigenvalues of a model are mostly noise, so only those that stand out are acted on.
    const ordinary =
      3 * sizes.toSorted((a, b) => a - b)[(sizes.length - 1) >> 1] + 1e-10 * Math.max(...sizes);
    if (!(ordinary > 0 && ordinary < Infinity)) return undefined;
    // Full evening-out would take the power -1/2. A little less, and in small steps, is steadier.
    const logs = centered(sizes.map((size) => -0.4 * Math.log(size + ordinary)));
    const stretches = centered(logs.map((log) => clamp(log, -Math.LN2, Math.LN2))).map(Math.exp);

    const size = values.length;
    const [forward, backward] = [zeros(size), zeros(size)];
    vectors.forEach((vector, k) => {
      for (let i = 0; i < size; i++) {
        forward[i][k] = vector[i] * stretches[k];
        backward[k][i] = vector[i] / stretches[k];
      }
    });
    const [axes, inverse] = [product(this.axes, forward), product(backward, this.inverse)];
    const longest = (matrix: Matrix) => Math.max(...matrix.map(norm));
    if (longest(axes) * longest(inverse) > MOST_ECCENTRIC) return undefined;
    this.axes = axes;
    this.inverse = inverse;
    return forward;
  }
}

function centered(numbers: number[]): number[] {
  const mean = numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
  return numbers.map((number) => number - mean);
}
