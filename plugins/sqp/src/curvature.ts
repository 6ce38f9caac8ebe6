import { inner, norm } from '@globalts/numerics';
import { Hessian } from './hessian';

/** A step of length 1, and the change of one function's gradient along it. */
export interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** How much less each older secant counts for the diagonal. */
const FADING = 0.3;
/** How strongly an entry of the diagonal that the steps say little about is drawn to the mean. */
const SHRINKAGE = 0.1;

export interface Updates {
  /** How often the secants are gone through. */
  readonly sweeps: number;
  /** A symmetric rank-one update with a smaller cosine would be mostly error. */
  readonly leastCosine: number;
}

/**
 * A function's Hessian from its latest secants, oldest first. It begins with the diagonal that
 * explains them best, which is exact for a sum of terms in single variables. Symmetric rank-one
 * updates add the rest; they allow negative curvature, and touch no variable that acts linearly.
 */
export function hessianFrom(
  whole: readonly Secant[],
  axes: readonly number[],
  { sweeps, leastCosine }: Updates,
): Hessian {
  const frame = new Hessian(axes);
  const secants = whole.map(({ step, change }) => ({
    step: frame.partOf(step),
    change: frame.partOf(change),
  }));
  const hessian = new Hessian(axes, diagonalFrom(secants));
  const product = new Float64Array(axes.length);
  for (const { step, change } of Array.from({ length: sweeps }, () => secants).flat()) {
    const misfit = hessian.times(step, product);
    for (let i = 0; i < misfit.length; i++) misfit[i] = change[i] - misfit[i];
    const [overlap, size] = [inner(misfit, step), norm(misfit)];
    if (Math.abs(overlap) > leastCosine * size) {
      hessian.add(1 / overlap, misfit.slice());
      continue;
    }
    // Powell's symmetric update is the least change that meets the secant. It is a difference of two squares.
    const along = step.map((component, i) => (change[i] === 0 ? 0 : component));
    const weight = inner(along, along);
    if (!(weight > 1e-6 && size > 0)) continue;
    const across = misfit.map((entry, i) => (entry - (overlap * along[i]) / (2 * weight)) / size);
    for (const sign of [1, -1])
      hessian.add(
        (sign * size) / (2 * weight),
        along.map((entry, i) => entry + sign * across[i]),
      );
  }
  return hessian;
}

function diagonalFrom(secants: readonly Secant[]): Float64Array {
  const n = secants[0].step.length;
  const [products, squares] = [new Float64Array(n), new Float64Array(n)];
  secants.forEach(({ step, change }, k) => {
    const weight = FADING ** (secants.length - 1 - k);
    for (let i = 0; i < n; i++) {
      products[i] += weight * step[i] * change[i];
      squares[i] += weight * step[i] ** 2;
    }
  });
  const curved = [...products.keys()].filter((i) => secants.some(({ change }) => change[i] !== 0));
  const total = (terms: Float64Array) => curved.reduce((sum, i) => sum + terms[i], 0);
  const pull = (SHRINKAGE * total(squares)) / curved.length;
  const diagonal = new Float64Array(n);
  if (!(pull > 1e-8)) return diagonal;
  const mean = total(products) / total(squares);
  for (const i of curved) diagonal[i] = (products[i] + pull * mean) / (squares[i] + pull);
  return diagonal;
}
