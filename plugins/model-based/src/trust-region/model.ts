import { addScaled, apply, inner, product, scale, zeros, type Matrix } from '@globalts/numerics';

/** How much more freely the constant and the gradient may change than the Hessian. */
const FREEDOM = 100;
/** The variance of the function's cubic term, against that of the change in the Hessian. */
const CUBIC_ERROR = 1e-4;
/** A node that adds less would only add rounding errors. */
const LEAST_NOVELTY = 1e-11;

/**
 * A quadratic that interpolates a set of nodes. Each new node changes it as little as possible, in
 * the Frobenius norm of the Hessian, as in Powell's NEWUOA. Here the constant and the gradient are
 * in that norm too, with small weights. That makes the system positive definite for any number of
 * nodes, so they can be added and removed one at a time, each in O(nodes²).
 */
export class Model {
  size = 0;
  /** Row j is node j. */
  readonly nodes: Matrix;
  private constant = 0;
  private gradient: Float64Array;
  /** The Hessian is this plus Σ weights[j] · node[j] · node[j]ᵀ, which saves O(n²) for each node. */
  private hessian: Matrix;
  private readonly weights: Float64Array;
  /** The inverse of the nodes' kernel matrix. Its rows hold the Lagrange functions. */
  private readonly inverse: Matrix;
  /** After `examine`: each Lagrange function's value at the point, and what the point would add. */
  private readonly lagrange: Float64Array;
  private novelty = 0;
  private readonly kernels: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    dimension: number,
    readonly capacity: number,
  ) {
    this.nodes = zeros(capacity, dimension);
    this.hessian = zeros(dimension);
    this.inverse = zeros(capacity);
    [this.gradient, this.scratch] = zeros(2, dimension);
    [this.weights, this.lagrange, this.kernels] = zeros(3, capacity);
  }

  valueAt(z: Float64Array): number {
    return this.constant + inner(this.gradient, z) + inner(this.curve(z, this.scratch), z) / 2;
  }

  gradientAt(z: Float64Array, result: Float64Array): Float64Array {
    addScaled(this.curve(z, result), 1, this.gradient);
    return result;
  }

  /** The Hessian times a vector. */
  curve(vector: Float64Array, result: Float64Array): Float64Array {
    const { nodes, weights } = this;
    apply(this.hessian, vector, result);
    for (let j = 0; j < this.size; j++)
      addScaled(result, weights[j] * inner(nodes[j], vector), nodes[j]);
    return result;
  }

  /** Returns the share of a value at z that the nodes leave open: 0 at a node, up to 1 far from all. */
  examine(z: Float64Array): number {
    const { kernels, lagrange, size } = this;
    for (let j = 0; j < size; j++) kernels[j] = this.kernel(inner(this.nodes[j], z));
    for (let j = 0; j < size; j++) lagrange[j] = inner(this.inverse[j], kernels, size);
    const square = inner(z, z);
    // What a quadratic cannot know grows with the cube of the distance, so far nodes bind less.
    const total = this.kernel(square) + CUBIC_ERROR * square ** 3;
    this.novelty = total - inner(kernels, lagrange, size);
    return this.novelty / total;
  }

  /** After `examine`: the factor by which swapping a node for the point scales the system's determinant. */
  gainFromReplacing(node: number): number {
    return this.inverse[node][node] * Math.max(this.novelty, 0) + this.lagrange[node] ** 2;
  }

  /** The gradient of a node's Lagrange function. */
  lagrangeSlope(node: number, z: Float64Array, result: Float64Array): Float64Array {
    result.fill(0);
    for (let j = 0; j < this.size; j++) {
      addScaled(result, this.inverse[node][j] * (inner(this.nodes[j], z) + FREEDOM), this.nodes[j]);
    }
    return result;
  }

  /** Returns false, and changes nothing, if the point tells nothing that the nodes do not. */
  add(z: Float64Array, value: number): boolean {
    if (!(this.examine(z) > LEAST_NOVELTY)) return false;
    const { inverse, lagrange, novelty, size } = this;
    const error = value - this.valueAt(z);
    if (!Number.isFinite(error / novelty)) return false;
    lagrange[size] = -1;
    inverse[size].fill(0);
    for (let j = 0; j <= size; j++) {
      inverse[j][size] = 0;
      addScaled(inverse[j], lagrange[j] / novelty, lagrange, size + 1);
    }
    this.nodes[size].set(z);
    this.weights[size] = 0;
    this.size++;

    for (let j = 0; j <= size; j++) {
      const weight = error * inverse[size][j];
      this.weights[j] += weight;
      this.constant += weight * FREEDOM;
      addScaled(this.gradient, weight * FREEDOM, this.nodes[j]);
    }
    return true;
  }

  /** The quadratic stays as it is. The last node takes the place of the removed one. */
  remove(node: number): void {
    const { inverse, nodes, weights } = this;
    this.fold(node);
    const pivot = inverse[node];
    for (let j = 0; j < this.size; j++) {
      if (j !== node) addScaled(inverse[j], -pivot[j] / pivot[node], pivot, this.size);
    }
    const last = --this.size;
    nodes[node].set(nodes[last]);
    weights[node] = weights[last];
    pivot.set(inverse[last]);
    for (let j = 0; j < last; j++) inverse[j][node] = inverse[j][last];
  }

  /** Drops all nodes, and moves the origin to `center`, where the value is 0. Returns the Hessian. */
  recenter(center: Float64Array, unit: number): Matrix {
    this.gradient.set(this.gradientAt(center, this.scratch));
    this.constant = 0;
    for (let j = 0; j < this.size; j++) this.fold(j);
    this.size = 0;
    scale(this.gradient, unit);
    for (const row of this.hessian) scale(row, unit * unit);
    return this.hessian;
  }

  /** Follows the change of coordinates: old z = change · new z. There must be no nodes. */
  transform(change: Matrix): void {
    const transposed = zeros(change.length);
    change.forEach((row, i) => row.forEach((entry, k) => (transposed[k][i] = entry)));
    this.gradient.set(apply(transposed, this.gradient, this.scratch));
    this.hessian = product(transposed, product(this.hessian, change));
  }

  private fold(node: number): void {
    const z = this.nodes[node];
    for (let i = 0; i < z.length; i++) addScaled(this.hessian[i], this.weights[node] * z[i], z);
  }

  private kernel(overlap: number): number {
    return (overlap * overlap) / 2 + FREEDOM * overlap + FREEDOM;
  }
}
