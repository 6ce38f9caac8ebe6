import { cholesky, inner, zeros, type Matrix } from '@globalts/numerics';
import { SparseVector } from './sparse-vector';

/** Across a constraint the curvature grows by this many times the size of the matrix. */
const STIFFNESS = 1000;
/** The first share of its own curvature that is added along each variable, and the factor to the next. */
const [FIRST_SHIFT, SHIFT_GROWTH] = [1e-4, 4];
const SCALING_SWEEPS = 4;

/** Adds weight · vector vectorᵀ to the lower half of a matrix. */
export function addSquare(matrix: Matrix, weight: number, vector: Float64Array): void {
  const { axes, entries } = new SparseVector(vector);
  axes.forEach((axis, i) => {
    const [row, factor] = [matrix[axis], weight * entries[i]];
    for (let k = 0; k <= i; k++) row[axes[k]] += factor * entries[k];
  });
}

/**
 * The Cholesky factor of a Hessian, whose lower half it changes. One that is not convex is first
 * stiffened across the `held` normals, which leaves the solution alone, and then all over.
 */
export function convexified(
  hessian: Matrix,
  least: number,
  held: readonly Float64Array[],
): { factor: Matrix; stiffness: number } {
  const factor = zeros(hessian.length);
  const size = Math.sqrt(
    hessian.reduce((sum, row, i) => sum + 2 * inner(row, row, i) + row[i] ** 2, 0),
  );
  const floor = least + 1e-14 * size || 1;
  hessian.forEach((row, i) => (row[i] += floor));
  if (cholesky(hessian, factor)) return { factor, stiffness: 0 };

  const scales = curvatureScales(hessian);
  const stiffness = STIFFNESS * size;
  for (const normal of held) addSquare(hessian, stiffness, normal);
  for (
    let share = FIRST_SHIFT;
    !cholesky(hessian, factor) && share < Infinity;
    share *= SHIFT_GROWTH
  )
    hessian.forEach((row, i) => (row[i] += share * scales[i]));
  return { factor, stiffness };
}

/** For each variable the size of its curvature, by Ruiz's equilibration. One shift for all would let the stiffest variable freeze the rest. */
function curvatureScales(hessian: Matrix): Float64Array {
  const roots = new Float64Array(hessian.length).fill(1);
  for (let sweep = 0; sweep < SCALING_SWEEPS; sweep++) {
    const largest = new Float64Array(roots.length);
    hessian.forEach((row, i) => {
      for (let k = 0; k <= i; k++) {
        const entry = Math.abs(row[k]) / (roots[i] * roots[k]);
        if (entry > largest[i]) largest[i] = entry;
        if (entry > largest[k]) largest[k] = entry;
      }
    });
    largest.forEach((entry, i) => (roots[i] *= Math.sqrt(entry) || 1));
  }
  return roots.map((root) => root * root);
}
