import {
  move,
  subtract,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  initStepLength: z.number().positive().max(2).default(0.4).describe('The deviation of a change.'),
});

/** Without an allowance it plans for so many evaluations for each variable. */
const USUAL_ALLOWANCE = 30;

/** The dynamically dimensioned search of Tolson and Shoemaker, with mirrored steps. */
export class Dds implements LocalOptimizer {
  static readonly description =
    'Changes a random set of the variables, which shrinks as the allowance is spent. It suits many variables on rough ground, with few evaluations for each.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<undefined> {
    const { box, random, hints } = context;
    const n = start.point.length;
    const allowance = Math.min(context.allowance, USUAL_ALLOWANCE * n);
    const { step = this.settings.initStepLength, workers = 1 } = hints;
    const changed = (point: Point, chance: number) => {
      const surely = random.integer(n);
      return point.map((x, i) => {
        if (i !== surely && random.uniform() > chance) return x;
        const moved = x + step * random.normal();
        const [lower, upper] = [box.lower[i], box.upper[i]];
        return moved < lower
          ? Math.min(2 * lower - moved, upper)
          : moved > upper
            ? Math.max(2 * upper - moved, lower)
            : moved;
      });
    };

    let [best, spent] = [start, 1];
    function* gains(points: Point[]): Search<boolean> {
      const values = (yield points) as number[];
      const [before, lowest] = [best.value, Math.min(...values)];
      spent += points.length;
      if (lowest <= before) best = { point: points[values.indexOf(lowest)], value: lowest };
      return lowest <= before;
    }
    while (spent < allowance) {
      const from = best.point;
      const chance = 1 - Math.log(spent) / Math.log(allowance);
      const points = Array.from({ length: workers }, () => changed(from, chance));
      // A change that led uphill is likely to lead downhill the other way.
      if (!(yield* gains(points)))
        yield* gains(points.map((point) => move(from, subtract(from, point), 1, box)));
    }
    return undefined;
  }
}
