import { clamp, type Evaluation, type Run } from '@globalts/core';
import { eigen, inner, zeros } from '@globalts/numerics';
import type { Uncertainty } from './fit';
import { Variable } from './neighbours';

/** A difference is as wide as raises the negative log-likelihood by about this, which is a fifth of a standard error. */
const RISE = 0.02;
const NEAR = 4;
const FIRST_SPACING = 1e-3;
const MOST_TRIES = 5;
/** With a diagonal of ones, an eigenvalue below this is lost in the error of the differences. */
const FLAT = 1e-7;
const LEAST_SHARE = 1e-3;
const LEAST_GAIN = 0.01;

export const costOfCurvature = (n: number) => n * (n - 1) + 2 * MOST_TRIES * n;

export interface Curvature extends Uncertainty {
  readonly hasConverged: boolean;
}

/** The rises to either side of the best point. */
interface Parabola {
  readonly variable: Variable;
  readonly spacing: number;
  readonly slope: number;
  /** Their sum. */
  readonly bend: number;
}

/** The inverse of the Hessian of a negative log-likelihood, in the variables that lie on no bound. */
export async function curvatureAt(
  run: Run,
  center: Evaluation,
  axes: readonly number[],
): Promise<Curvature> {
  const found = await Promise.all(
    axes.map((axis) => parabolaAlong(run, center, new Variable(run, center.point, axis))),
  );
  const parabolas = found.filter((each) => each !== undefined);
  const pairs = parabolas.flatMap((_, i) => parabolas.slice(0, i).map((_, j) => [i, j]));
  const corners = await run.evaluate(
    pairs.flatMap(([i, j]) =>
      [1, -1].map((sign) => {
        const [a, b] = [parabolas[i], parabolas[j]];
        return a.variable.shifted(sign * a.spacing, b.variable.shifted(sign * b.spacing));
      }),
    ),
  );

  const units = parabolas.map(({ bend }) => Math.sqrt(Math.abs(bend)) || 1);
  const hessian = zeros(parabolas.length);
  parabolas.forEach(({ bend }, i) => (hessian[i][i] = Math.sign(bend)));
  pairs.forEach(([i, j], k) => {
    const bend = corners[2 * k].objective + corners[2 * k + 1].objective - 2 * center.objective;
    hessian[i][j] = hessian[j][i] =
      (bend - parabolas[i].bend - parabolas[j].bend) / 2 / units[i] / units[j];
  });
  if (!hessian.every((row) => row.every(Number.isFinite)))
    return { axes: [], covariance: [], undetermined: [], hasConverged: true };

  const { values, vectors } = eigen(hessian, 1e-14);
  const curved = [...values.keys()].filter((k) => values[k] > FLAT);
  const gradient = Float64Array.from(parabolas, ({ slope }, i) => slope / units[i]);
  const gain = curved.reduce((sum, k) => sum + inner(vectors[k], gradient) ** 2 / values[k] / 2, 0);
  const columns = parabolas.map(({ spacing }, i) =>
    Float64Array.from(curved, (k) => (vectors[k][i] * spacing) / units[i] / Math.sqrt(values[k])),
  );
  return {
    axes: parabolas.map(({ variable }) => variable.axis),
    covariance: columns.map((a) => columns.map((b) => inner(a, b))),
    undetermined: parabolas
      .filter((_, i) =>
        values.some((value, k) => value <= FLAT && Math.abs(vectors[k][i]) > LEAST_SHARE),
      )
      .map(({ variable }) => variable.axis),
    hasConverged: gain < LEAST_GAIN && values.every((value) => value > -0.01),
  };
}

/** Nothing if a bound or a failing point leaves no room for one. */
async function parabolaAlong(
  run: Run,
  center: Evaluation,
  variable: Variable,
): Promise<Parabola | undefined> {
  const room = Math.min(variable.below, variable.above);
  let found: Parabola | undefined;
  let spacing = Math.min(FIRST_SPACING * variable.size, room);
  for (
    let tries = 0;
    tries < MOST_TRIES && spacing >= variable.resolution && spacing !== found?.spacing;
    tries++
  ) {
    const sides = await run.evaluate([1, -1].map((sign) => variable.shifted(sign * spacing)));
    const [up, down] = sides.map(({ objective }) => objective - center.objective);
    const bend = up + down;
    if (Number.isFinite(bend)) found = { variable, spacing, slope: (up - down) / 2, bend };
    const excess = Math.abs(bend) / 2 / RISE;
    if (excess > 1 / NEAR && excess < NEAR) break;
    spacing = Math.min(
      spacing * clamp(1 / Math.sqrt(excess), Number.isFinite(bend) ? 1e-4 : 0.03, 1e4),
      room,
    );
  }
  // So near a bound, the rise is mostly the slope that holds the variable there.
  const isHeld = found && found.spacing === room && Math.abs(found.slope) > Math.abs(found.bend);
  return isHeld ? undefined : found;
}
