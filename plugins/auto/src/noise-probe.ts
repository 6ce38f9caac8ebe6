import type { Point, Run } from '@globalts/core';
import { differenced } from '@globalts/numerics';
import { PROBE } from './tuning';

const ERRATIC =
  'The values jump erratically from each level of a variable to the next, as noisy ones do. If one point gives different values, set noisy: true (--noisy); the result may otherwise be a lucky draw.';

/**
 * Looks for noise at the best point, for one evaluation if there is none. The run itself draws the
 * conclusion from points that lie so close.
 */
export async function probeForNoise(run: Run): Promise<void> {
  const { best, integerAxes } = run;
  if (!best) return;
  const axis = [...best.point.keys()].find((each) => !integerAxes.includes(each));
  if (axis === undefined) return probeGrid(run, best.point);
  const x = best.point[axis];
  const nudged = (count: number) =>
    best.point.with(axis, x - (x > 0 ? 1 : -1) * count * PROBE.nudge);
  const [{ objective }] = await run.evaluate([nudged(1)]);
  if (Math.abs(objective - best.objective) > PROBE.roundingAt(objective))
    await run.evaluate([2, 3].map(nudged), { together: true });
}

/** On a grid the cache answers a repeated point, so only the roughness of its lines can tell. */
async function probeGrid(run: Run, center: Point): Promise<void> {
  const { grid, integerAxes, budget = Infinity } = run;
  const axes = integerAxes
    .filter((axis) => grid.levels[axis] >= PROBE.leastLevels && !grid.choiceAxes.includes(axis))
    .slice(0, PROBE.lines);
  if (axes.length === 0 || budget < PROBE.leastBudget) return;
  for (const axis of axes) {
    const inward = center[axis] > 0 ? -1 : 1;
    const line = await run.evaluate(
      Array.from({ length: PROBE.line }, (_, k) => grid.step(center, axis, inward * k)),
    );
    if (!isErratic(line.map(({ objective }) => objective))) return;
  }
  run.addToResult({ warnings: [ERRATIC] });
}

/** Differencing lessens a smooth course, and enlarges noise. It enlarges a kink too, but only in one place. */
function isErratic(values: readonly number[]): boolean {
  const sizeOf = (list: readonly number[]) => Math.hypot(...list) / Math.sqrt(list.length);
  const second = differenced(values, 2);
  const sizes = second.map(Math.abs).sort((a, b) => a - b);
  return (
    sizeOf(differenced(second, 2)) > PROBE.growth * sizeOf(second) &&
    sizes[2] > PROBE.evenness * sizeOf(second) &&
    sizes[2] > PROBE.rounding * sizeOf(values)
  );
}
