import type { LocalOptimizer, Sample, Search, SearchContext } from '@globalts/core';
import { z } from 'zod';
import { zeros } from '../matrix';
import { stepParameters } from '../parameters';
import { Distribution } from './distribution';
import { History } from './history';
import { defaultPopulation } from './rates';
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
    .describe('Whether the minimum of a fitted quadratic joins the generations.'),
});

/** An evolution is given up when its values vary by less than this share of the gap to a rival. */
const HOPELESS = 1e-2;

/** Hansen's covariance matrix adaptation, with the active update of Jastrebski and Arnold. */
export class CmaEs implements LocalOptimizer {
  static readonly description =
    'An evolution strategy that learns the shape of the valley. It suits rugged, noisy and non-smooth functions.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, { box, hints, random }: SearchContext): Search<Sample | undefined> {
    const { settings } = this;
    const n = start.point.length;
    const {
      population = settings.populationSize ?? defaultPopulation(n),
      step = settings.initStepLength,
      rival = Infinity,
    } = hints;
    // Values settle with the square of the step only where the function is smooth.
    const tolerance = Math.max(settings.relativeConvergence ** 1.5, 1e-15);

    const distribution = new Distribution(
      start.point,
      step,
      population,
      n > settings.diagonalAbove,
    );
    const surrogate = settings.surrogate && n <= MOST_FOR_SURROGATE ? new Surrogate(n) : undefined;
    const history = new History(n / population);
    const ys = zeros(population, n);
    const offspring = zeros(population, n).map((z, k) => ({
      z,
      y: ys[k],
      point: start.point.slice(),
      excess: 0,
      fitness: 0,
    }));
    const points = offspring.map(({ point }) => point);
    const sorted = new Float64Array(population);
    let best = start;

    for (;;) {
      offspring.forEach((child, k) => {
        const isProposed = k === 0 && surrogate?.propose(distribution, population, child.z);
        if (!isProposed) for (let i = 0; i < n; i++) child.z[i] = random.normal();
        distribution.covariance.color(child.z, child.y);
        child.excess = distribution.place(child, box, child.point);
      });
      const values = (yield points) as number[];

      sorted.set(values);
      sorted.sort();
      // A point outside the box is evaluated on its face, and ranks worse the further out it was.
      const penalty = interquartileRange(sorted) / n;
      offspring.forEach((child, k) => {
        child.fitness = values[k] + penalty * child.excess;
        surrogate?.add(child.point, values[k]);
        if (values[k] < best.value) best = { point: child.point.slice(), value: values[k] };
      });
      const isSound = distribution.adapt(
        offspring.toSorted((a, b) => a.fitness - b.fitness || a.excess - b.excess),
      );

      const reach = distribution.largestDeviation;
      if (reach > 1) distribution.sigma /= reach;
      const [low] = sorted;
      history.add(low, sorted[population >> 1]);
      const { range } = history;
      if (
        !isSound ||
        reach < tolerance ||
        range <= tolerance * Math.min(Math.abs(low), history.descentTo(low))
      ) {
        // A lucky point from the way here is no minimum, unless it is as low as this one.
        return low - best.value <= range
          ? best
          : { point: points[values.indexOf(low)], value: low };
      }
      if (range < HOPELESS * (low - rival) || history.hasStagnated) return undefined;
    }
  }
}

/** Of the values that did not fail. */
function interquartileRange(sorted: Float64Array): number {
  const count = sorted.findLastIndex((value) => value < Infinity) + 1;
  return count > 0 ? sorted[(3 * count) >> 2] - sorted[count >> 2] : 0;
}
