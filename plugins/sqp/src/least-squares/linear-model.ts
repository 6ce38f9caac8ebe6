import { addScaled, cholesky, inner, triangleOf, zeros, type Matrix } from '@globalts/numerics';
import { solveQp, type Limits } from '../quadratic-program';

/** Half the Hessian of the sum of squares. Where that is nearly singular, `root` has the rows of R in RᵀR. */
export interface Curvature {
  readonly matrix: Matrix;
  readonly root: Matrix | undefined;
}

/** With a diagonal of ones, a smaller pivot leaves JᵀJ too few digits. */
const LEAST_PIVOT = 1e-5;
/** Added to the diagonal of JᵀJ, or of R, it keeps a step finite where the residuals leave a direction open. */
const [RIDGE, ROOT_RIDGE] = [1e-14, 1e-11];

/** The residuals as a linear function of the step. Every evaluation can improve it. */
export class LinearModel {
  /** JᵀJ. */
  readonly gram: Matrix;
  private factored: { root: Matrix | undefined } | undefined = undefined;

  constructor(
    public residuals: Float64Array,
    readonly columns: readonly Float64Array[],
  ) {
    this.gram = zeros(columns.length);
    columns.forEach((a, i) => {
      for (let j = 0; j <= i; j++) this.gram[i][j] = this.gram[j][i] = inner(a, columns[j]);
    });
  }

  /** From a QR decomposition of J, which is worth its time only where JᵀJ is nearly singular. */
  get root(): Matrix | undefined {
    const { gram, columns } = this;
    if (!this.factored) {
      const units = gram.map((row, i) => Math.sqrt(row[i]));
      const scaled = gram.map((row, i) =>
        row.map((entry, j) => (i === j ? 1 : entry / units[i] / units[j] || 0)),
      );
      const isSound = cholesky(scaled, scaled) && scaled.every((row, i) => row[i] > LEAST_PIVOT);
      const triangle = isSound ? undefined : triangleOf([...columns]);
      this.factored = {
        root: triangle?.map((_, i) => Float64Array.from(triangle, (column) => column[i])),
      };
    }
    return this.factored.root;
  }

  /** Jᵀ times a vector. */
  pull(vector: Float64Array): Float64Array {
    return new Float64Array(this.columns.map((column) => inner(column, vector)));
  }

  /** What `actual` has beyond the model at the end of a step. */
  errorOf(step: Float64Array, actual: Float64Array): Float64Array {
    const error = actual.slice();
    addScaled(error, -1, this.residuals);
    this.columns.forEach((column, j) => addScaled(error, -step[j], column));
    return error;
  }

  /** Broyden's update: adds `change` times `along`ᵀ to J. */
  update(change: Float64Array, along: Float64Array): void {
    this.factored = undefined;
    const pulled = this.pull(change);
    const size = inner(change, change);
    this.columns.forEach((column, i) => {
      addScaled(column, along[i], change);
      addScaled(this.gram[i], along[i], pulled);
      addScaled(this.gram[i], pulled[i] + size * along[i], along);
    });
  }
}

/** A step is measured after each variable has been multiplied by its scale. */
export const lengthOf = (step: Float64Array, scales: Float64Array) =>
  Math.sqrt(step.reduce((sum, entry, i) => sum + (entry * scales[i]) ** 2, 0));

/** Minimises gradient · p + p · (H + damping · D²) p / 2 within the limits. */
export function dampedStep(
  { matrix: hessian, root }: Curvature,
  gradient: Float64Array,
  scales: Float64Array,
  damping: number,
  limits: Limits,
): Float64Array | undefined {
  // With a diagonal of ones, variables of very different effect do not spoil the factorisation.
  const units = gradient.map(
    (_, i) => Math.sqrt(Math.abs(hessian[i][i]) + damping * scales[i] ** 2) || 1,
  );
  const added = units.map((unit, i) => damping * (scales[i] / unit) ** 2);
  const factor = root ? factorFromRoot(root, units, added) : factorOf(hessian, units, added);
  if (!factor) return undefined;
  const within = {
    lower: units.map((unit, i) => limits.lower[i] * unit),
    upper: units.map((unit, i) => limits.upper[i] * unit),
  };
  return solveQp(
    factor,
    gradient.map((slope, i) => slope / units[i]),
    [],
    within,
  )?.step.map((entry, i) => entry / units[i]);
}

function factorOf(hessian: Matrix, units: Float64Array, added: Float64Array): Matrix | undefined {
  const scaled = hessian.map((row, i) => row.map((entry, j) => entry / units[i] / units[j]));
  scaled.forEach((row, i) => (row[i] += added[i] + RIDGE));
  return cholesky(scaled, scaled) ? scaled : undefined;
}

/** The columns of a triangle are the rows of the lower factor. */
function factorFromRoot(root: Matrix, units: Float64Array, added: Float64Array): Matrix {
  const { length: n } = units;
  const columns = zeros(n, 2 * n);
  columns.forEach((column, j) => {
    root.forEach((row, i) => (column[i] = row[j] / units[j]));
    column[n + j] = Math.sqrt(added[j]) + ROOT_RIDGE;
  });
  return triangleOf(columns);
}

/** The least damping that keeps the step about within the radius, and that step. */
export function stepWithin(
  hessian: Curvature,
  gradient: Float64Array,
  scales: Float64Array,
  radius: number,
  limits: Limits,
): { step: Float64Array; damping: number } {
  const solve = (damping: number) => dampedStep(hessian, gradient, scales, damping, limits);
  const free = solve(0);
  if (free && lengthOf(free, scales) <= 1.1 * radius) return { step: free, damping: 0 };

  let high =
    lengthOf(
      gradient,
      scales.map((scale) => 1 / scale),
    ) / radius;
  let low = 1e-24 * high;
  let found = { step: solve(high) ?? new Float64Array(gradient.length), damping: high };
  while (high > 1.2 * low) {
    const damping = Math.sqrt(low) * Math.sqrt(high);
    const step = solve(damping);
    const length = step ? lengthOf(step, scales) : Infinity;
    if (!step || length > 1.1 * radius) {
      low = damping;
    } else {
      [high, found] = [damping, { step, damping }];
      if (length > 0.8 * radius) break;
    }
  }
  return found;
}
