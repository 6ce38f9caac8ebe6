import {
  byValue,
  clamp,
  distance,
  type LocalOptimizer,
  type Point,
  type Random,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  populationSize: z
    .int()
    .min(5)
    .max(100_000)
    .optional()
    .describe(
      'Points in the first generation. By default it grows with the evaluations that the search may make.',
    ),
  relativeConvergence: z
    .number()
    .positive()
    .default(1e-8)
    .describe('It ends when the whole population lies within this distance of its best point.'),
});

const LEAST_POPULATION = 5;
/** The share of the population, from its best on, that the others are drawn toward. */
const LEADERS = 0.05;
/** A population within this distance of its best point may be given up, if its values vary by less than this share of their gap to a rival. */
const [SETTLED, HOPELESS] = [0.01, 0.1];
/** Without an allowance it plans for so many evaluations for each variable. */
const USUAL_ALLOWANCE = 2000;

/** L-SHADE of Tanabe and Fukunaga: its steps are differences between its points, and its population shrinks as the allowance is spent. */
export class DifferentialEvolution implements LocalOptimizer {
  static readonly description =
    'Mixes the points of a population that begins all over the box. It suits many narrow basins without a trend.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { box, grid, random, hints } = context;
    const n = start.point.length;
    const allowance = Math.min(context.allowance, USUAL_ALLOWANCE * n);
    const first = hints.population ?? this.settings.populationSize ?? populationFor(allowance);
    const least = clamp(hints.workers ?? 1, LEAST_POPULATION, first);
    function* evaluated(points: readonly Point[]): Search<Sample[]> {
      const values = (yield points.map(grid.snap)) as number[];
      return points.map((point, k) => ({ point, value: values[k] }));
    }

    const population = yield* evaluated(Array.from({ length: first }, () => random.pointIn(box)));
    if (start.value < Infinity) population[0] = start;
    const [memory, beaten] = [new SuccessHistory(random), [] as Point[]];
    for (let spent = first; ; spent += population.length) {
      const size = Math.round(Math.max(first - ((first - least) * spent) / allowance, least));
      population.sort(byValue).length = size;
      const [best] = population;
      const reach = Math.max(...population.map(({ point }) => distance(point, best.point, 'max')));
      if (reach < this.settings.relativeConvergence) return best;
      if (population[size - 1].value === best.value) return undefined;
      if (
        reach < SETTLED &&
        population[size - 1].value - best.value <
          HOPELESS * (best.value - (hints.rival ?? Infinity))
      )
        return undefined;

      const settings = population.map(() => memory.draw());
      const trials = yield* evaluated(
        settings.map((setting, k) => trialFor(k, setting, population, beaten, context)),
      );
      memory.learn(settings.filter((_, k) => trials[k].value < population[k].value));
      trials.forEach((trial, k) => {
        if (trial.value < population[k].value) beaten.push(population[k].point);
        if (trial.value <= population[k].value) population[k] = trial;
      });
      while (beaten.length > size) beaten.splice(random.integer(beaten.length), 1);
    }
  }
}

const populationFor = (allowance: number) =>
  Math.max(Math.round(0.8 * Math.sqrt(allowance)), LEAST_POPULATION);

interface Setting {
  /** The factor on the differences, and the chance that a variable changes. */
  readonly scale: number;
  readonly crossover: number;
}

/** The mutation current-to-pbest/1 with binomial crossover. A variable that would leave the box goes halfway to its face. */
function trialFor(
  place: number,
  { scale, crossover }: Setting,
  ranked: readonly Sample[],
  beaten: readonly Point[],
  { random, box }: SearchContext,
): Point {
  const { length: size } = ranked;
  const leader = ranked[random.integer(Math.max(Math.round(LEADERS * size), 2))].point;
  const other = (place + 1 + random.integer(size - 1)) % size;
  const last = (other + 1 + random.integer(size + beaten.length - 1)) % (size + beaten.length);
  const [to, from] = [ranked[other].point, last < size ? ranked[last].point : beaten[last - size]];
  const { point } = ranked[place];
  const surely = random.integer(point.length);
  return point.map((x, i) => {
    if (i !== surely && random.uniform() > crossover) return x;
    const moved = x + scale * (leader[i] - x + to[i] - from[i]);
    const inside = clamp(moved, box.lower[i], box.upper[i]);
    return inside === moved ? moved : (x + inside) / 2;
  });
}

/** The settings that have succeeded in the latest generations. */
class SuccessHistory {
  private readonly means: Setting[] = Array.from({ length: 5 }, () => ({
    scale: 0.6,
    crossover: 0.9,
  }));

  constructor(private readonly random: Random) {}

  draw(): Setting {
    const { means, random } = this;
    const mean = means[random.integer(means.length)];
    let scale = 0;
    while (scale <= 0) scale = mean.scale + 0.1 * Math.tan(Math.PI * (random.uniform() - 0.5));
    return {
      scale: Math.min(scale, 1),
      crossover: clamp(mean.crossover + 0.1 * random.normal(), 0, 1),
    };
  }

  /** Lehmer's mean leans to the larger values, which keeps the population from closing in too soon. */
  learn(successes: readonly Setting[]): void {
    if (successes.length === 0) return;
    const meanOf = (field: keyof Setting) =>
      successes.reduce((sum, each) => sum + each[field] ** 2, 0) /
      (successes.reduce((sum, each) => sum + each[field], 0) || 1);
    this.means.shift();
    this.means.push({ scale: meanOf('scale'), crossover: meanOf('crossover') });
  }
}
