import { byValue, type Point, type Sample } from '@globalts/core';
import { cholesky, inner, norm, scale, solveFactored, zeros, type Matrix } from '../matrix';
import type { Distribution } from './distribution';

/** Beyond these numbers of variables a fit would cost more time than all the rest. */
const MOST_FOR_FULL = 12;
export const MOST_FOR_SURROGATE = 40;
const CHEAP_TERMS = 60;

/**
 * A linear, diagonal or full quadratic, whichever the recent samples can bear, fitted by least
 * squares. Unlike an interpolation it averages out ripples and finds the trend beneath them.
 */
export class Surrogate {
  private archive: Sample[] = [];
  private samplesSinceFit = 0;

  constructor(private readonly dimension: number) {}

  add(point: Point, value: number): void {
    if (value < Infinity) this.archive.push({ point: point.slice(), value });
    this.samplesSinceFit++;
  }

  /** Writes the step toward the model's minimum into z. Returns false if no new model is due. */
  propose(distribution: Distribution, population: number, z: Float64Array): boolean {
    const n = this.dimension;
    const sizes = [n + 1, 2 * n + 1, ...(n <= MOST_FOR_FULL ? [((n + 1) * (n + 2)) / 2] : [])];
    const terms = sizes.findLast((size) => 1.2 * size + 1 <= this.archive.length);
    // A fit takes O(terms³), so a large one waits until many of its samples are new.
    if (terms === undefined || this.samplesSinceFit < terms * Math.min(1, terms / CHEAP_TERMS))
      return false;
    this.samplesSinceFit = 0;
    this.archive = this.archive.slice(
      -Math.ceil(Math.max(2 * sizes[sizes.length - 1], 2 * population)),
    );

    const coefficients = this.fit(distribution, terms);
    if (!coefficients) return false;
    const longest = Math.sqrt(n) + (2 * n) / (n + 2);
    const hessian = hessianOf(coefficients, n);
    const factor = zeros(n);
    z.set(coefficients.subarray(1, n + 1));
    scale(z, -1);
    const isConvex = cholesky(hessian, factor);
    if (isConvex) solveFactored(factor, z);
    const length = norm(z);
    if (!(length > 0 && length < Infinity)) return false;
    // A step that sampling could not have drawn would upset the adaptation (Hansen, on injection).
    scale(z, (isConvex ? Math.min(length, longest) : Math.sqrt(n)) / length);
    return true;
  }

  private fit(distribution: Distribution, terms: number): Float64Array | undefined {
    const ranked = this.archive.toSorted(byValue);
    const columns = zeros(terms + 1, ranked.length);
    const [row, z] = [new Float64Array(terms), new Float64Array(this.dimension)];
    ranked.forEach(({ point, value }, rank) => {
      writeTerms(distribution.standardize(point, z), row);
      // The fit matters most where the values are low.
      const weight = 1 - (0.9 * rank) / ranked.length;
      for (let i = 0; i < terms; i++) columns[i][rank] = weight * row[i];
      columns[terms][rank] = weight * (value - ranked[0].value);
    });

    const normal = zeros(terms);
    for (let i = 0; i < terms; i++)
      for (let j = 0; j <= i; j++) normal[i][j] = inner(columns[i], columns[j]);
    const right = row.map((_, i) => inner(columns[i], columns[terms]));
    return cholesky(normal, normal) ? solveFactored(normal, right) : undefined;
  }
}

/** 1, then each variable, then the squares, then the products, as far as the row has room. */
function writeTerms(z: Float64Array, row: Float64Array): void {
  const n = z.length;
  row[0] = 1;
  row.set(z, 1);
  let k = n + 1;
  for (let i = 0; i < n && k < row.length; i++) row[k++] = (z[i] * z[i]) / 2;
  for (let i = 1; i < n && k < row.length; i++) for (let j = 0; j < i; j++) row[k++] = z[i] * z[j];
}

function hessianOf(coefficients: Float64Array, n: number): Matrix {
  const hessian = zeros(n);
  let k = n + 1;
  for (let i = 0; i < n && k < coefficients.length; i++) hessian[i][i] = coefficients[k++];
  for (let i = 1; i < n && k < coefficients.length; i++)
    for (let j = 0; j < i; j++) hessian[i][j] = coefficients[k++];
  return hessian;
}
