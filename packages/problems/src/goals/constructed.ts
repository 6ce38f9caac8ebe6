// Zitzler, Deb and Thiele's problems, and Deb, Thiele, Laumanns and Zitzler's. The variables that
// set the distance from the front have their best values at random places, and not on a bound or at the centre.
import { vector, type Random } from '@globalts/core';
import type { GoalFunctions } from './problem';

const { abs, cos, sin, sqrt, exp, PI } = Math;
const sum = (terms: readonly number[]) => terms.reduce((a, b) => a + b, 0);

const evenly = (count: number) => Array.from({ length: count + 1 }, (_, k) => k / count);
/** DTLZ4 has nearly all of its front near 1, so the roots are taken too. */
const levels = (count: number) => evenly(count).flatMap((share) => [share, share ** 0.01]);
const gridOf = (dimension: number) =>
  dimension === 1
    ? levels(20_000).map((share) => [share])
    : levels(500).flatMap((a) => levels(500).map((b) => [a, b]));

/** `goals` gets the variables that move along the front, and the offsets of the others from their best values. */
const moved =
  (n: number, m: number, goals: (along: number[], offsets: number[]) => number[]) =>
  (random: Random): GoalFunctions => {
    const best = vector(n - m + 1).map(() => random.between(0.15, 0.85));
    const offsetsAt = (x: readonly number[]) => best.map((place, i) => x[m - 1 + i] - place);
    return {
      bounds: vector(n).map(() => [0, 1]),
      evaluate: (x) => ({ goals: goals(x.slice(0, m - 1), offsetsAt(x)) }),
      knownGoals: () => gridOf(m - 1).map((along) => goals(along, vector(best.length))),
    };
  };

const meanSize = (offsets: number[]) => sum(offsets.map(abs)) / offsets.length;
const linear = (offsets: number[]) => 1 + 9 * meanSize(offsets);
const squares = (offsets: number[]) => sum(offsets.map((z) => z * z));
const ripples = (offsets: number[]) => 100 * sum(offsets.map((z) => 1 + z * z - cos(20 * PI * z)));

const convex = (f: number, g: number) => [f, g - sqrt(f * g)];
const concave = (f: number, g: number) => [f, g - (f * f) / g];

function onSphere(angles: number[], radius: number): number[] {
  if (angles.length === 0) return [radius];
  const [angle, ...rest] = angles.map((share, k) => (k === 0 ? (share * PI) / 2 : share));
  return [...onSphere(rest, radius * cos(angle)), radius * sin(angle)];
}

export const CONSTRUCTED: Readonly<Record<string, (random: Random) => GoalFunctions>> = {
  zdt1: moved(10, 2, ([f], offsets) => convex(f, linear(offsets))),
  zdt2: moved(8, 2, ([f], offsets) => concave(f, linear(offsets))),
  zdt4: moved(4, 2, ([f], offsets) =>
    convex(f, 1 + sum(offsets.map((z) => 10 + 100 * z * z - 10 * cos(40 * PI * z)))),
  ),
  zdt3: moved(6, 2, ([f], offsets) => {
    const g = linear(offsets);
    return [f, g - sqrt(f * g) - f * sin(10 * PI * f)];
  }),
  zdt6: moved(5, 2, ([x], offsets) =>
    concave(1 - exp(-4 * x) * sin(6 * PI * x) ** 6, 1 + 9 * meanSize(offsets) ** 0.25),
  ),
  dtlz1: moved(5, 3, ([a, b], offsets) =>
    [a * b, a * (1 - b), 1 - a].map((share) => (share * (1 + ripples(offsets))) / 2),
  ),
  dtlz2: moved(8, 3, (along, offsets) => onSphere(along, 1 + squares(offsets))),
  dtlz4: moved(6, 3, (along, offsets) =>
    onSphere(
      along.map((share) => share ** 100),
      1 + squares(offsets),
    ),
  ),
  dtlz7: moved(6, 3, (along, offsets) => {
    const g = 1 + linear(offsets);
    return [...along, 3 * g - sum(along.map((f) => f * (1 + sin(3 * PI * f))))];
  }),
  dtlz5: moved(7, 3, ([a, b], offsets) => {
    const g = squares(offsets);
    return onSphere([a, (1 + 2 * g * b) / (2 + 2 * g)], 1 + g);
  }),
};
