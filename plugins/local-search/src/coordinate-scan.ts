import {
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';
import { Profile } from './profile';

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

/** Brent-STEP of Pošík and Baudiš: one-dimensional global searches, interleaved over the variables. */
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
