import { addScaled, inner, zeros, type Matrix } from '@globalts/numerics';

/** weight · vector vectorᵀ */
interface Term {
  readonly weight: number;
  readonly vector: Float64Array;
}

/** Two vectors of each length. To allocate them would take longer than the product with a small Hessian. */
const SCRATCH: (Matrix | undefined)[] = [];

/**
 * The Hessian of a function of some of the variables. It is a diagonal and terms of rank one, until
 * a matrix is as small. So a thousand of them fit in memory, whether they have few variables or many.
 */
export class Hessian {
  private terms: Term[] = [];
  private matrix: Matrix | undefined = undefined;

  /** `diagonal` and the vectors of terms have an entry for each of the `axes`, which rise. */
  constructor(
    readonly axes: readonly number[],
    private readonly diagonal: Float64Array = new Float64Array(axes.length),
  ) {}

  static of(matrix: Matrix): Hessian {
    const hessian = new Hessian([...matrix.keys()]);
    hessian.matrix = matrix;
    return hessian;
  }

  copy(): Hessian {
    const copy = new Hessian(this.axes, this.diagonal);
    [copy.terms, copy.matrix] = [[...this.terms], this.matrix?.map((row) => row.slice())];
    return copy;
  }

  add(weight: number, vector: Float64Array): void {
    const { terms, axes } = this;
    terms.push({ weight, vector });
    if (!this.matrix && 4 * terms.length < axes.length) return;
    const matrix = (this.matrix ??= zeros(axes.length));
    for (const term of terms.splice(0))
      matrix.forEach((row, i) => addScaled(row, term.weight * term.vector[i], term.vector));
  }

  /** A vector's entries for the axes. */
  partOf(whole: Float64Array): Float64Array {
    const { axes } = this;
    if (axes.length === whole.length) return whole;
    const part = new Float64Array(axes.length);
    for (let k = 0; k < axes.length; k++) part[k] = whole[axes[k]];
    return part;
  }

  /** The product with such a part. */
  times(part: Float64Array, product: Float64Array = new Float64Array(part.length)): Float64Array {
    const { matrix, diagonal } = this;
    for (let k = 0; k < part.length; k++)
      product[k] = diagonal[k] * part[k] + (matrix ? inner(matrix[k], part) : 0);
    for (const { weight, vector } of this.terms)
      addScaled(product, weight * inner(vector, part), vector);
    return product;
  }

  /** Returns step · H step / 2, and adds H step to `slope`. Both have an entry for every variable. */
  riseAt(step: Float64Array, slope?: Float64Array): number {
    const { axes } = this;
    const [part, change] = (SCRATCH[axes.length] ??= zeros(2, axes.length));
    for (let k = 0; k < axes.length; k++) part[k] = step[axes[k]];
    this.times(part, change);
    if (slope) for (let k = 0; k < axes.length; k++) slope[axes[k]] += change[k];
    return inner(change, part) / 2;
  }

  /** The second derivative along each of n variables. */
  curvatures(n: number): Float64Array {
    const curvatures = new Float64Array(n);
    this.axes.forEach((axis, k) => {
      curvatures[axis] = this.diagonal[k] + (this.matrix?.[k][k] ?? 0);
      for (const { weight, vector } of this.terms) curvatures[axis] += weight * vector[k] ** 2;
    });
    return curvatures;
  }

  /** Adds a multiple of it to the lower half of a matrix of all variables. */
  addTo(target: Matrix, factor: number): void {
    const { axes, matrix, diagonal, terms } = this;
    const row = new Float64Array(axes.length);
    axes.forEach((axis, i) => {
      if (matrix) row.set(matrix[i]);
      else row.fill(0);
      row[i] += diagonal[i];
      for (const { weight, vector } of terms) addScaled(row, weight * vector[i], vector, i + 1);
      const into = target[axis];
      for (let k = 0; k <= i; k++) into[axes[k]] += factor * row[k];
    });
  }
}
