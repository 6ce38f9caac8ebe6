import { clamp, type Point, type Run } from '@globalts/core';

/** Over a shorter distance, rounding would hide how a variable follows its coordinate. */
const SHORTEST_PROBE = 1e-6;

/** The sides of a box, in the units and the order of the user's variables. Those of a choice and of an absent variable are 0. */
export function sidesInUnits(run: Run, center: Point, sides: readonly number[]): number[] {
  const { units, grid } = run;
  const idle = [...grid.choiceAxes, ...(grid.conditions?.absentAt(center) ?? [])];
  const result = run.names.map(() => 0);
  sides.forEach((side, axis) => {
    const reach = Math.max(side / 2, SHORTEST_PROBE);
    const [low, high] = [-reach, reach].map((offset) => clamp(center[axis] + offset, -1, 1));
    const width = units.valueAt(axis, high) - units.valueAt(axis, low);
    if (!idle.includes(axis)) result[units.positions[axis]] = (width * side) / (high - low);
  });
  return result;
}
