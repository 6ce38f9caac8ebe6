import { addScaled, apply, inner, norm, zeros, type Matrix } from '@globalts/numerics';

/** A step of length 1, and the change of one function's gradient along it. */
export interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** How much less each older secant counts for the diagonal. */
const FADING = 0.3;
/** How strongly an entry of the diagonal that the steps say little about is drawn to the mean. */
const SHRINKAGE = 0.1;
/** A symmetric rank-one update with a smaller cosine would be mostly error. */
const LEAST_COSINE = 0.01;

/**
 * A function's Hessian from its latest secants, oldest first. It begins with the diagonal that
 * explains them best, which is exact for a sum of terms in single variables. Symmetric rank-one
 * updates add the rest; they allow negative curvature, and touch no variable that acts linearly.
 */
export function hessianFrom(secants: readonly Secant[]): Matrix {
  const hessian = diagonalFrom(secants);
  const misfit = new Float64Array(hessian.length);
  for (const { step, change } of secants) {
    apply(hessian, step, misfit);
    for (let i = 0; i < misfit.length; i++) misfit[i] = change[i] - misfit[i];
    const overlap = inner(misfit, step);
    if (Math.abs(overlap) > LEAST_COSINE * norm(misfit)) {
      hessian.forEach((row, i) => addScaled(row, misfit[i] / overlap, misfit));
    } else {
      // Powell's symmetric update is the least change that meets the secant.
      const along = step.map((component, i) => (change[i] === 0 ? 0 : component));
      const weight = inner(along, along);
      if (!(weight > 1e-6)) continue;
      hessian.forEach((row, i) => {
        addScaled(row, along[i] / weight, misfit);
        addScaled(row, (misfit[i] - (overlap * along[i]) / weight) / weight, along);
      });
    }
  }
  return hessian;
}

function diagonalFrom(secants: readonly Secant[]): Matrix {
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
  const hessian = zeros(n);
  if (!(pull > 1e-8)) return hessian;
  const mean = total(products) / total(squares);
  for (const i of curved) hessian[i][i] = (products[i] + pull * mean) / (squares[i] + pull);
  return hessian;
}
