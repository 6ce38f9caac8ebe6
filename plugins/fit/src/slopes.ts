import { clamp, dot, subtract, type Evaluation, type Point, type Run } from '@globalts/core';
import { alongAxis, quotientsOf } from '@globalts/numerics';

/** How the answers change with one variable, for each of the user's units. */
export interface Slope {
  readonly residuals: number[];
  readonly levels: number[];
  /** The relative error of `residuals`, as far as it can be told. */
  readonly error: number;
}

/** A difference spans this share of the variable's value, on one side or on both. */
const [FORWARD, CENTRAL] = [1e-7, 1e-5];
/** Where the two sides disagree by more than this, the values are rounded or noisy. */
const ROUGH = 3e-3;
const WIDENING = 300;

/** A choice that is no number gives NaN. */
export const coordinatesOf = (run: Run, point: Point): number[] =>
  Object.values(run.locate(point)).map((value) => (typeof value === 'number' ? value : NaN));

/** The place among the user's variables of each free one. */
export function positionsOf(run: Run): number[] {
  const [lower, upper] = [run.box.lower, run.box.upper].map((corner) =>
    Object.values(run.locate(corner)),
  );
  return [...lower.keys()].filter((i) => lower[i] !== upper[i]);
}

/**
 * Differences along the axes, with up to `rounds` evaluations for each: one-sided with 1, central
 * with 2, and with 4 wider again where those were rough. Nothing for an axis whose neighbours failed.
 */
export async function slopesAt(
  run: Run,
  center: Evaluation,
  axes: readonly number[],
  rounds: number,
): Promise<(Slope | undefined)[]> {
  const positions = positionsOf(run);
  const valueAt = (point: Point, axis: number) => coordinatesOf(run, point)[positions[axis]];
  const shifted = (axis: number, offset: number) => alongAxis(center.point, axis, offset, run.box);

  async function measure(axis: number, share: number): Promise<Slope | undefined> {
    const inward = center.point[axis] > 0 ? -1 : 1;
    const here = valueAt(center.point, axis);
    const stretch = Math.abs(valueAt(shifted(axis, inward * 1e-9), axis) - here) / 1e-9;
    const level = run.integerAxes.includes(axis) && run.grid.step(center.point, axis, inward)[axis];
    const spacing =
      level === false
        ? share * clamp(Math.abs(here) / stretch || 1, 1e-5, 1)
        : Math.max(share, 1.5 * Math.abs(level - center.point[axis]));
    const sides = (rounds > 1 ? [inward, -inward] : [inward]).map((sign) =>
      shifted(axis, sign * spacing),
    );
    const quotients = (await run.evaluate(sides))
      .filter(({ objective, point }) => objective < Infinity && valueAt(point, axis) !== here)
      .map((side) => [
        ...quotientsOf(numbersOf(center), numbersOf(side), valueAt(side.point, axis) - here),
      ]);
    if (quotients.length === 0) return undefined;
    const [first, second = first] = quotients;
    const mean = first.map((quotient, i) => (quotient + second[i]) / 2);
    const { length } = center.residuals;
    const [residuals, gap] = [mean.slice(0, length), subtract(first, second).slice(0, length)];
    const disagreement = Math.sqrt(dot(gap, gap) / dot(residuals, residuals)) || 0;
    // Curvature parts the two sides, but cancels in their mean. Noise does not.
    const error =
      quotients.length < 2
        ? 10 * share
        : disagreement > ROUGH + 100 * share
          ? disagreement
          : disagreement ** 2;
    return { residuals, levels: mean.slice(length), error };
  }

  return Promise.all(
    axes.map(async (axis) => {
      const slope = await measure(axis, rounds > 1 ? CENTRAL : FORWARD);
      const isDoubtful =
        slope && (slope.error > ROUGH || slope.residuals.every((entry) => entry === 0));
      return rounds >= 4 && isDoubtful
        ? ((await measure(axis, WIDENING * CENTRAL)) ?? slope)
        : slope;
    }),
  );
}

function numbersOf({ residuals, inequalities, equalities }: Evaluation): Float64Array {
  return new Float64Array(residuals.concat(inequalities, equalities));
}
