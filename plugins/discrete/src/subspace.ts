import {
  slot,
  type Box,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { searchIn } from '@globalts/toolkit';
import { z } from 'zod';

const parameters = z.object({
  localOptimizer: slot('LocalOptimizer', 'Bfgs').describe(
    'Moves the continuous variables, unless the task brings its own.',
  ),
});

/** Holds some variables, and lets another optimizer see only the rest: those in the hint `axes`, or else the continuous ones. */
export class Subspace implements LocalOptimizer {
  static readonly description =
    'Runs another optimizer on the continuous variables alone. In between, the run steps through the discrete ones.';
  static readonly parameters = parameters;

  constructor(
    _: object,
    private readonly localOptimizer: LocalOptimizer,
  ) {}

  *search(start: Sample, outer: SearchContext): Search<Sample | undefined> {
    const { inner: optimizer = this.localOptimizer, ...context } = outer;
    const { box, grid, integerAxes, hints } = context;
    const continuous = [...start.point.keys()].filter((axis) => !integerAxes.includes(axis));
    const axes = hints.axes ?? continuous;
    if (axes.length === 0) return start.value < Infinity ? start : undefined;

    const part = (point: Point) => axes.map((axis) => point[axis]);
    const whole = (point: Point) => {
      const result = start.point.slice();
      axes.forEach((axis, k) => (result[axis] = point[k]));
      return result;
    };
    const among = (list: readonly number[]) =>
      [...axes.keys()].filter((k) => list.includes(axes[k]));
    const partOf = ({ lower, upper }: Box) => ({ lower: part(lower), upper: part(upper) });
    const bare = { point: start.point, value: start.value };
    return yield* searchIn({ inward: part, outward: whole }, optimizer, bare, {
      ...context,
      box: partOf(box),
      integerAxes: among(integerAxes),
      grid: {
        choiceAxes: among(grid.choiceAxes),
        levels: part(grid.levels),
        step: (point, k, count) => part(grid.step(whole(point), axes[k], count)),
        snap: (point) => part(grid.snap(whole(point))),
      },
    });
  }
}
