import type { LocalOptimizer, Sample, Search, SearchContext } from '@globalts/core';
import { defaultPopulation, stepParameters } from '@globalts/toolkit';
import { z } from 'zod';
import { Distribution } from './distribution';
import { Generation } from './generation';
import { History } from './history';
import { isClearlyBelow, isMostlyNoise, Progress } from './progress';
import { MOST_FOR_SURROGATE, Surrogate } from './surrogate';

const parameters = stepParameters.extend({
  populationSize: z
    .int()
    .min(4)
    .max(100_000)
    .optional()
    .describe(
      'Points in a generation; 4 + 3 ln n by default. More of them see further through ripples.',
    ),
  diagonalAbove: z
    .int()
    .min(0)
    .default(100)
    .describe('With more variables than this, only their scales are learnt, and no correlations.'),
  surrogate: z
    .boolean()
    .default(true)
    .describe(
      'Whether a fitted quadratic adds its minimum to each generation, and ranks further generations for as long as it predicts well.',
    ),
});

/** An evolution is given up when its values vary by less than this share of the gap to a rival, or the hint `hopeless`. */
const HOPELESS = 0.3;
/** The factor on the population whenever noise has stopped the progress. */
const GROWTH = 1.6;
/** The factor on the step while the best points tie. It sees beyond a terrace, where there is no time for another evolution. */
const WIDENING = 1.4;
/** The divisor of the step when it narrows, and the evaluations for each variable that it needs to converge. */
const [NARROWING, CONVERGENCE_COST] = [3, 100];

/** Hansen's covariance matrix adaptation, with the active update of Jastrebski and Arnold. */
export class CmaEs implements LocalOptimizer {
  static readonly description =
    'An evolution strategy that learns the shape of the valley. It suits rugged, noisy and non-smooth functions.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { settings } = this;
    const { hints, integerAxes } = context;
    const n = start.point.length;
    const {
      population = settings.populationSize ?? defaultPopulation(n),
      step = settings.initStepLength,
      rival = Infinity,
      hopeless = HOPELESS,
    } = hints;
    // Values settle with the square of the step only where the function is smooth.
    const tolerance = Math.max(settings.relativeConvergence ** 1.5, 1e-15);

    const isDiagonal = n > settings.diagonalAbove;
    const distribution = new Distribution(start.point, step, population, isDiagonal);
    let generation = new Generation(distribution, population, context);
    const surrogate =
      settings.surrogate && n <= MOST_FOR_SURROGATE
        ? new Surrogate(n, hints.isFrugal === true)
        : undefined;
    const progress = hints.isNoisy || hints.mayRescale ? new Progress(n) : undefined;
    let history = new History(n / population);
    let best = start;

    for (let left = context.allowance; ;) {
      const points = generation.draw(surrogate?.lookAhead(generation));
      const values = (yield points) as number[];
      left -= points.length;
      surrogate?.learn(points, values);
      const { low, middle } = generation.rank(values);
      const lowest = { point: points[values.indexOf(low)].slice(), value: low };
      if (low < best.value) best = lowest;
      const isSound = generation.select();

      const isLate = left < CONVERGENCE_COST * n;
      const isOnTerrace = low < Infinity && values.indexOf(low) < values.lastIndexOf(low);
      if (hints.mayRescale && isOnTerrace && integerAxes.length === 0 && isLate)
        distribution.sigma *= WIDENING;

      // Whole numbers are always tried anew, so there the median never comes down to the best.
      history.add(low, integerAxes.length > 0 ? low : middle);
      const { range } = history;
      if (
        !isSound ||
        distribution.largestDeviation < tolerance ||
        range <= tolerance * Math.min(Math.abs(low), history.descentTo(low))
      ) {
        // A lucky point from the way here is no minimum, unless it is as low as this one.
        return low - best.value <= range ? best : lowest;
      }
      const hasStalled = progress?.hasStalled(values);
      if (hasStalled && !hints.isNoisy) {
        // Lingering averages out the ripples, but that takes time, and needs a trend beneath them.
        const mayLinger = !isLate && isClearlyBelow(values, history.firstMedian);
        if (!mayLinger) distribution.narrowTo(best.point, NARROWING);
      } else if (hasStalled && (yield* isMostlyNoise(points, values))) {
        generation = generation.enlarged(GROWTH);
        history = new History(n / generation.size);
      }
      if (range < hopeless * (low - rival) || history.hasStagnated) return undefined;
    }
  }
}
