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
    const { workers = 1 } = hints;
    if (workers > 2) return yield* scanAtOnce(start, profiles, patience, workers, context);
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

/** Each round tries several places in each variable, and the point that joins the best of them. */
function* scanAtOnce(
  start: Sample,
  profiles: readonly Profile[],
  patience: number,
  workers: number,
  { random }: SearchContext,
): Search<undefined> {
  const each = Math.max(Math.floor((workers - 1) / profiles.length), 1);
  let best = start;
  for (let round = 0, idleRounds = 0; idleRounds * each < patience || idleRounds < 3; round++) {
    const before = best.value;
    const noise = 1e-13 * Math.abs(best.value);
    const trials = profiles.flatMap((profile, axis) =>
      profile.several(each, round, noise, random).map((x) => ({ profile, axis, x })),
    );
    const joined = profiles.map(({ lowest }) => lowest);
    const points = [joined, ...trials.map(({ axis, x }) => joined.with(axis, x))];
    const values = (yield points) as number[];
    if (!(values[0] < Infinity)) break;
    for (const profile of profiles) {
      const own = trials.flatMap((trial, k) =>
        trial.profile === profile ? [[trial.x, values[k + 1] - values[0]] as const] : [],
      );
      profile.addAll(own);
    }
    const lowest = Math.min(...values);
    if (lowest < best.value) best = { point: points[values.indexOf(lowest)], value: lowest };
    idleRounds = before - best.value > 1e-9 * (start.value - best.value) ? 0 : idleRounds + 1;
  }
  return undefined;
}

/**
 * In a sum, the effects of changing some of the variables add up. Any two variables are apart in one
 * of the splits by the bits of their indices, and most functions fail at the first.
 */
function* isSeparable({ point, value }: Sample, context: SearchContext): Search<boolean> {
  const { box, random, hints } = context;
  const other = random.pointIn(box);
  const bits = Array.from({ length: Math.ceil(Math.log2(point.length)) }, (_, bit) => bit);
  const halves = (bit: number): Point[] =>
    [0, 1].map((side) => point.map((x, i) => (((i >> bit) & 1) === side ? other[i] : x)));
  let both: number | undefined;
  while (bits.length > 0) {
    const tested = bits.splice(0, Math.max(((hints.workers ?? 1) - 1) >> 1, 1));
    const values = (yield [
      ...tested.flatMap(halves),
      ...(both === undefined ? [other] : []),
    ]) as number[];
    const whole = (both ??= values[values.length - 1]);
    const addsUp = (k: number) => {
      const [first, second] = [values[2 * k] - value, values[2 * k + 1] - value];
      return (
        Math.abs(whole - value - first - second) <
        1e-6 * Math.min(Math.abs(first), Math.abs(second))
      );
    };
    if (!tested.every((_, k) => addsUp(k))) return false;
  }
  return true;
}
