// The dual active-set method of Goldfarb and Idnani. It begins at the unconstrained minimum and adds
// the most violated constraint, so it needs no feasible start, and finds out if there is none.
import { addScaled, identity, inner, rotate, solveFactored, type Matrix } from '@globalts/numerics';

/** normal · step + level ≤ 0, or = 0. The normal has length 1. */
export interface Plane {
  readonly normal: Float64Array;
  readonly level: number;
  readonly isEquality?: boolean;
}

export interface Limits {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

export interface QpSolution {
  readonly step: Float64Array;
  /** One for each plane. That of an equality may be negative. */
  readonly multipliers: Float64Array;
}

interface Active {
  /** The place among the planes, or past them for a bound. */
  readonly index: number;
  readonly sign: number;
  /** Its column of the triangular factor. */
  readonly column: Float64Array;
  multiplier: number;
}

/** A normal lies in the span of the active ones if no more than this share of it is left. */
const DEPENDENT = 1e-11;

/** Minimises gradient · p + p · H p / 2, given H's Cholesky factor. Nothing if no p is feasible. */
export function solveQp(
  factor: Matrix,
  gradient: Float64Array,
  planes: readonly Plane[],
  limits: Limits,
): QpSolution | undefined {
  const n = gradient.length;
  const step = solveFactored(
    factor,
    gradient.map((slope) => -slope),
  );
  const active: Active[] = [];
  /** Rows that are orthonormal under H. The first ones span the active normals. */
  let basis: Matrix | undefined;

  for (let round = 0; round < 10 * n + 4 * planes.length; round++) {
    const worst = mostViolated(step, planes, limits, active);
    if (!worst) break;
    basis ??= inverseOf(factor);
    let { excess } = worst;
    for (let multiplier = 0; ;) {
      const q = active.length;
      const column = new Float64Array(n);
      for (let k = 0; k < n; k++) column[k] = worst.sign * inner(basis[k], worst.normal);
      const spanned = inner(column, column, q);
      let free = 0;
      for (let k = q; k < n; k++) free += column[k] ** 2;
      const fullLength = free > DEPENDENT ** 2 * spanned ? excess / free : Infinity;

      // The active multipliers fall at these rates, and the first to reach 0 cuts the step short.
      const rates = column.slice(0, q);
      for (let k = q - 1; k >= 0; k--)
        addScaled(rates, -(rates[k] /= active[k].column[k]), active[k].column, k);
      let [length, blocker] = [fullLength, -1];
      for (let k = 0; k < q; k++) {
        const room =
          rates[k] > 0 && !planes.at(active[k].index)?.isEquality
            ? active[k].multiplier / rates[k]
            : Infinity;
        if (room < length) [length, blocker] = [room, k];
      }
      if (!(length < Infinity)) return undefined;

      if (fullLength < Infinity) {
        for (let k = q; k < n; k++) addScaled(step, -length * column[k], basis[k]);
        excess -= length * free;
      }
      for (let k = 0; k < q; k++) active[k].multiplier -= length * rates[k];
      multiplier += length;
      if (blocker < 0) {
        for (let k = n - 1; k > q; k--) eliminate(k, column, basis, []);
        active.push({ index: worst.index, sign: worst.sign, column, multiplier });
        break;
      }
      active.splice(blocker, 1);
      for (let k = blocker; k < active.length; k++)
        eliminate(k + 1, active[k].column, basis, active.slice(k + 1));
    }
  }

  const multipliers = new Float64Array(planes.length);
  for (const { index, sign, multiplier } of active)
    if (index < planes.length) multipliers[index] = sign * multiplier;
  for (let i = 0; i < n; i++)
    step[i] = Math.min(Math.max(step[i], limits.lower[i]), limits.upper[i]);
  return step.every(Number.isFinite) ? { step, multipliers } : undefined;
}

function mostViolated(
  step: Float64Array,
  planes: readonly Plane[],
  { lower, upper }: Limits,
  active: readonly Active[],
) {
  const isActive = new Set(active.map(({ index }) => index));
  let reach = 0;
  for (const component of step) reach = Math.max(reach, Math.abs(component));
  let [index, sign, excess] = [-1, 0, 1e-11 * reach + 1e-17];
  const consider = (candidate: number, side: number, amount: number) => {
    if (amount > excess && !isActive.has(candidate))
      [index, sign, excess] = [candidate, side, amount];
  };
  planes.forEach(({ normal, level, isEquality }, k) => {
    const amount = inner(normal, step) + level;
    consider(k, 1, amount);
    if (isEquality) consider(k, -1, -amount);
  });
  for (let i = 0; i < step.length; i++) {
    consider(planes.length + i, 1, step[i] - upper[i]);
    consider(planes.length + i, -1, lower[i] - step[i]);
  }
  if (index < 0) return undefined;
  const axis = index - planes.length;
  const normal =
    axis < 0 ? planes[index].normal : new Float64Array(step.length).fill(1, axis, axis + 1);
  return { index, sign, excess, normal };
}

/** The rows of L⁻¹. */
function inverseOf(factor: Matrix): Matrix {
  const inverse = identity(factor.length);
  factor.forEach((row, i) => {
    for (let k = 0; k < i; k++) addScaled(inverse[i], -row[k], inverse[k], k + 1);
    for (let k = 0; k <= i; k++) inverse[i][k] /= row[i];
  });
  return inverse;
}

/** A Givens rotation that clears entry `k` of a column into the one before. */
function eliminate(k: number, column: Float64Array, basis: Matrix, later: readonly Active[]): void {
  if (column[k] === 0) return;
  const length = Math.sqrt(column[k - 1] ** 2 + column[k] ** 2);
  const [cosine, sine] = [column[k - 1] / length, -column[k] / length];
  rotate(basis[k - 1], basis[k], cosine, sine);
  [column[k - 1], column[k]] = [length, 0];
  for (const { column: other } of later) {
    const first = other[k - 1];
    other[k - 1] = cosine * first - sine * other[k];
    other[k] = sine * first + cosine * other[k];
  }
}

/** The point nearest to 0 that meets the planes. */
export function shortestStep(planes: readonly Plane[], limits: Limits): Float64Array | undefined {
  const n = limits.lower.length;
  return solveQp(identity(n), new Float64Array(n), planes, limits)?.step;
}
