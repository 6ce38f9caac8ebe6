import {
  type Box,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  patience: z
    .int()
    .min(1)
    .default(8)
    .describe('Rounds over all variables without a gain after which the scan ends.'),
  separablePatience: z
    .int()
    .min(1)
    .default(60)
    .describe('The same, where the function is a sum of terms in single variables.'),
});

/** The shortest interval that is still divided. */
const RESOLUTION = 1e-10;

export class CoordinateScan implements LocalOptimizer {
  static readonly description =
    'Searches the whole range of each variable in turn. It finds the global minimum where the variables act separately.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<undefined> {
    const { box, hints } = context;
    if (!(start.value < Infinity)) return undefined;
    const isSum = yield* isSeparable(start, context);
    if (!isSum && hints.onlyIfSeparable) return undefined;
    const patience = isSum ? this.settings.separablePatience : this.settings.patience;
    const profiles = start.point.map((x, i) => new Profile(x, box.lower[i], box.upper[i]));
    let best = start;
    for (let round = 0, idleRounds = 0; idleRounds < patience; round++) {
      const before = best.value;
      for (const [variable, profile] of profiles.entries()) {
        const x = profile.next(round, 1e-13 * Math.abs(best.value), context.random.uniform());
        const point = best.point.with(variable, x);
        const value = (yield point) as number;
        profile.add(x, value - best.value);
        if (value < best.value) best = { point, value };
      }
      idleRounds = before - best.value > 1e-6 * (start.value - best.value) ? 0 : idleRounds + 1;
    }
    return undefined;
  }
}

/** In a sum, changing one half of the variables has the same effect whatever the other half is. */
function* isSeparable({ point, value }: Sample, { box, random }: SearchContext): Search<boolean> {
  if (point.length === 1) return true;
  const other = random.pointIn(box);
  const mixed = (side: number): Point => point.map((x, i) => (i % 2 === side ? other[i] : x));
  const [both, even, odd] = (yield [other, mixed(0), mixed(1)]) as number[];
  const effect = Math.min(Math.abs(even - value), Math.abs(odd - value));
  return Math.abs(both + value - even - odd) < 1e-6 * effect;
}

/** What is known along one variable: heights above the best point, in order of position. */
class Profile {
  private readonly positions: number[];
  private heights = [0];

  constructor(
    start: number,
    private readonly lower: number,
    private readonly upper: number,
  ) {
    this.positions = [start];
  }

  add(position: number, height: number): void {
    const after = this.positions.findIndex((known) => known > position);
    const index = after < 0 ? this.positions.length : after;
    this.positions.splice(index, 0, position);
    this.heights.splice(index, 0, height);
    if (height < 0) this.heights = this.heights.map((known) => known - height);
  }

  next(round: number, noise: number, chance: number): number {
    const { positions, lower, upper } = this;
    if (positions[0] > lower) return lower;
    if (positions[positions.length - 1] < upper) return upper;
    const vertex = this.lowestVertex();
    const isPromising = vertex && (vertex.height < -noise || round % 4 === 0);
    return isPromising ? vertex.position : this.easiestInterval(chance);
  }

  /** The lowest of the parabolas through three neighbours that bracket a minimum. */
  private lowestVertex(): { position: number; height: number } | undefined {
    const { positions: x, heights: y } = this;
    let lowest;
    for (let i = 1; i + 1 < x.length; i++) {
      if (!(y[i] < y[i - 1] && y[i] < y[i + 1])) continue;
      const [left, right] = [x[i] - x[i - 1], x[i + 1] - x[i]];
      const [fall, rise] = [(y[i] - y[i - 1]) / left, (y[i + 1] - y[i]) / right];
      const curvature = (rise - fall) / (left + right);
      let offset = -(fall + curvature * left) / (2 * curvature);
      const height = y[i] - curvature * offset * offset;
      if (!(Math.abs(offset) > RESOLUTION) || (y[i] > 0 && y[i] - height < 0.01 * y[i])) continue;
      // A lopsided bracket makes parabolas creep, so its long side is cut instead.
      if (Math.max(left, right) > 10 * Math.min(left, right))
        offset = right > left ? Math.max(offset, 2 * left) : Math.min(offset, -2 * right);
      if (!lowest || height < lowest.height) lowest = { position: x[i] + offset, height };
    }
    return lowest;
  }

  /** STEP: the interval in which the flattest parabola would reach below the best point. */
  private easiestInterval(chance: number): number {
    const { positions: x, heights: y } = this;
    const finite = y.filter((height) => height < Infinity).sort((a, b) => a - b);
    const margin = 0.01 * finite[finite.length >> 1] + Number.MIN_VALUE;
    const depth = (i: number) => Math.sqrt(Math.min(y[i], finite[finite.length - 1]) + margin);
    let [easiest, least] = [0, Infinity];
    for (let i = 0; i + 1 < x.length; i++) {
      const difficulty = (depth(i) + depth(i + 1)) / (x[i + 1] - x[i]);
      if (difficulty < least) [easiest, least] = [i, difficulty];
    }
    return x[easiest] + (0.4 + 0.2 * chance) * (x[easiest + 1] - x[easiest]);
  }
}
