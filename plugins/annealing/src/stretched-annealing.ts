import {
  distance,
  move,
  subtract,
  type Box,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';
import { AdaptiveAnnealing } from './adaptive-annealing';
import { around, widths } from './boxes';
import { Stretching } from './stretching';

const constant = (fallback: number, alias: string, description: string) =>
  z
    .number()
    .positive()
    .default(fallback)
    .meta({ description, aliases: [alias] });

const parameters = z.object({
  patience: z
    .int()
    .min(1)
    .default(2)
    .meta({
      description: 'The search ends after this many runs in a row without a new candidate.',
      aliases: ['l'],
    }),
  runLength: z.int().min(1).default(8).describe('Trial points in one run, for each variable.'),
  finalTemperature: z
    .number()
    .min(1e-15)
    .max(1)
    .default(1e-3)
    .describe('The temperature falls from 1 to this in a run. It is the scale of the last steps.'),
  radius: constant(0.1, 'epsilon', "How far stretching reaches at first, in the box's diagonals."),
  slope: constant(100, 'delta1', 'The steepness of the cone that stretching adds to a basin.'),
  height: constant(1, 'delta2', 'The height of the peak that stretching puts on a minimum.'),
  sharpness: constant(1e-3, 'kappa', 'The greater it is, the narrower is that peak.'),
});

/** Random points from which the spread of values is estimated. */
const SPREAD_SAMPLES = 4;
/** Where the line between two points is searched for a hill. */
const HILL_PROBES = [0.5, 0.2, 0.8];
/** The distance from the best point at which closing in on it ends. */
const FINEST_RADIUS = 1e-8;

/** Section 2 of the paper on PSSA-HeD: each run sees the minima of the earlier ones stretched away. */
export class StretchedAnnealing implements LocalOptimizer {
  static readonly description =
    'Repeated annealing that stretches away each minimum it finds. It searches the subdomains of Ssa.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { box, random, report } = context;
    const { known, enough = Infinity } = context.hints;
    const spread = yield* spreadAround(start, context);
    const stretching = new Stretching(box, spread, this.settings);
    for (const minimum of known ?? []) stretching.add(minimum);
    const energy = (point: Point, value: number) => stretching.at(point, value);

    let lowest = start;
    for (let found = 0, fruitless = 0; found < enough && fruitless < this.settings.patience;) {
      const from = found + fruitless === 0 ? start : yield* randomSample(context);
      const end = yield* new AdaptiveAnnealing(from, { box, spread, energy }, random).run(
        this.settings,
      );
      if (end.value < lowest.value) lowest = end;
      const ball = stretching.nearestBelow(end.point, end.value);
      if (end.value === Infinity) {
        fruitless++;
      } else if (ball && (yield* drainsInto(end, ball, box))) {
        // The run came to rest against the ball, which covers too little of its basin.
        stretching.widen(ball, end.point);
        fruitless++;
      } else {
        stretching.add(end);
        report(end);
        found++;
        fruitless = 0;
      }
    }
    // Ssa settles the candidates itself. Any other caller expects one precise minimum.
    return known ? undefined : yield* this.closeIn(lowest, context);
  }

  /** Anneals in a box around the best point, which shrinks as that point comes to rest. */
  private *closeIn(best: Sample, { box, random }: SearchContext): Search<Sample> {
    const energy = (_: Point, value: number) => value;
    for (let radius = Math.max(...widths(box)); radius > FINEST_RADIUS;) {
      const landscape = { box: around(best.point, radius, box), spread: 0, energy };
      const end = yield* new AdaptiveAnnealing(best, landscape, random).run(this.settings);
      radius = Math.max(radius / 4, 4 * distance(best.point, end.point, 'max'));
      best = end;
    }
    return best;
  }
}

function* randomSample({ box, random }: SearchContext): Search<Sample> {
  const point = random.pointIn(box);
  return { point, value: (yield point) as number };
}

/** From the lowest of a few values to their median, which a penalty on some of them leaves alone. */
function* spreadAround(start: Sample, { box, random }: SearchContext): Search<number> {
  const points = Array.from({ length: SPREAD_SAMPLES }, () => random.pointIn(box));
  const values = [start.value, ...((yield points) as number[])]
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const spread = values[values.length >> 1] - values[0];
  return spread > 0 ? spread : 1;
}

/** Whether the way from a point to a minimum leads down, with no hill in between. */
function* drainsInto(from: Sample, minimum: Sample, box: Box): Search<boolean> {
  const way = subtract(minimum.point, from.point);
  for (const share of HILL_PROBES) {
    if (((yield move(from.point, way, share, box)) as number) > from.value) return false;
  }
  return true;
}
