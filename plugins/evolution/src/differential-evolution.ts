import {
  clamp,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';
import { Population } from './population';

const parameters = z.object({
  populationSize: z
    .int()
    .min(5)
    .max(100_000)
    .optional()
    .describe(
      'Points in the first generation. By default it grows with the evaluations that the search may make.',
    ),
  racingShare: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe(
      'In this share of the allowance, a population that has settled on a region is set aside for a new one. The best of them then goes on.',
    ),
  relativeConvergence: z
    .number()
    .positive()
    .default(1e-8)
    .describe('It ends when the whole population lies within this distance of its best point.'),
});

const LEAST_POPULATION = 5;
/** A population within this distance of its best point may be given up, if its values vary by less than this share of their gap to a rival. */
const [CONVERGED, HOPELESS] = [0.01, 0.1];
/** Without an allowance it plans for so many evaluations for each variable. */
const USUAL_ALLOWANCE = 2000;
/** A population with a smaller spread has settled on a region. */
const SETTLED = 0.55;
/** One that settled in fewer generations has followed a trend, as any other would. */
const LEAST_GENERATIONS = 11;
/** Another population begins only if the race has room for this share of what the last one took. */
const LEAST_ROOM = 0.8;

/** L-SHADE of Tanabe and Fukunaga: its steps are differences between its points, and its population shrinks as the allowance is spent. */
export class DifferentialEvolution implements LocalOptimizer {
  static readonly description =
    'Mixes the points of a population that begins all over the box. It suits many narrow basins without a trend.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { hints } = context;
    const { populationSize, racingShare, relativeConvergence } = this.settings;
    const allowance = Math.min(context.allowance, USUAL_ALLOWANCE * start.point.length);
    const size = hints.population ?? populationSize ?? populationFor(allowance);
    const least = clamp(hints.workers ?? 1, LEAST_POPULATION, size);

    let population = yield* Population.drawn(size, context, start);
    let spent = 0;
    for (let latest = population, end = racingShare * allowance; ;) {
      latest.shrinkTo(least, allowance - spent);
      while (spent + latest.cost < end && latest.spread > SETTLED) yield* latest.breed();
      if (latest.best.value < population.best.value) population = latest;
      const followsTrend = spent === 0 && latest.cost < LEAST_GENERATIONS * size;
      spent += latest.cost;
      if (followsTrend || spent + LEAST_ROOM * latest.cost > end) break;
      latest = yield* Population.drawn(size, context);
    }

    population.shrinkTo(least, allowance - spent);
    for (;;) {
      const { best, reach, valueRange } = population;
      if (reach < relativeConvergence) return best;
      if (!(valueRange > 0)) return undefined;
      if (reach < CONVERGED && valueRange < HOPELESS * (best.value - (hints.rival ?? Infinity)))
        return undefined;
      yield* population.breed();
    }
  }
}

const populationFor = (allowance: number) =>
  Math.max(Math.round(0.7 * Math.sqrt(allowance)), LEAST_POPULATION);
