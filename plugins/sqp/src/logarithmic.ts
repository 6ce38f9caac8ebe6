import {
  clamp,
  slot,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { searchIn } from '@globalts/toolkit';
import { z } from 'zod';

const parameters = z.object({
  decades: z
    .number()
    .positive()
    .max(15)
    .default(3)
    .describe('The powers of ten over which the distance from each lower bound is spread.'),
  localOptimizer: slot('LocalOptimizer', 'Sqp').describe(
    'Makes the search, unless the task brings its own.',
  ),
});

/** Products of powers, as in most sizing problems, are convex in the logarithms of their variables. */
export class Logarithmic implements LocalOptimizer {
  static readonly description =
    'Runs another optimizer on the logarithms of the distances from the lower bounds. It suits sizes whose order of magnitude is unknown.';
  static readonly parameters = parameters;

  readonly handlesConstraints: boolean;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly localOptimizer: LocalOptimizer,
  ) {
    this.handlesConstraints = localOptimizer.handlesConstraints === true;
  }

  search(start: Sample, outer: SearchContext): Search<Sample | undefined> {
    const { inner = this.localOptimizer, ...context } = outer;
    const { box, integerAxes, hints } = context;
    const rates = start.point.map((_, axis) =>
      integerAxes.includes(axis) ? 0 : Math.LN10 * (hints.decades?.[axis] ?? this.settings.decades),
    );
    const mapping = (bend: (share: number, rate: number) => number) => (point: Point) =>
      point.map((x, i) => {
        const [lower, upper] = [box.lower[i], box.upper[i]];
        if (rates[i] === 0 || x <= lower || x >= upper) return clamp(x, lower, upper);
        return lower + (upper - lower) * bend((x - lower) / (upper - lower), rates[i]);
      });
    const inward = mapping((share, rate) => Math.log1p(share * Math.expm1(rate)) / rate);
    const outward = mapping((share, rate) => Math.expm1(share * rate) / Math.expm1(rate));
    return searchIn({ inward, outward }, inner, start, context);
  }
}
