import { clamp, type Point, type Run } from '@globalts/core';

/** Over a shorter distance, rounding would hide how a variable follows its coordinate. */
const SHORTEST_PROBE = 1e-6;

/** The sides of a box, in the units and the order of the user's variables. Those of a choice are 0. */
export function sidesInUnits(run: Run, center: Point, sides: readonly number[]): number[] {
  const valuesAt = (axis: number, x: number) => Object.values(run.locate(center.with(axis, x)));
  const result = valuesAt(0, center[0]).map(() => 0);
  sides.forEach((side, axis) => {
    const reach = Math.max(side / 2, SHORTEST_PROBE);
    const [low, high] = [-reach, reach].map((offset) => clamp(center[axis] + offset, -1, 1));
    const [below, above] = [valuesAt(axis, low), valuesAt(axis, high)];
    if (run.grid.choiceAxes.includes(axis)) return;
    above.forEach((value, i) => {
      if (value !== below[i])
        result[i] = ((Number(value) - Number(below[i])) * side) / (high - low);
    });
  });
  return result;
}
