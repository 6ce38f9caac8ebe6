// Problems that count: limits that jump, and valleys across whole numbers. Each minimum is found by trying all cases.
import { dot, Random } from '@globalts/core';
import { randomRotation } from '@globalts/problems';
import { cube, listOf, sum } from '../designs';
import type { Applied } from './problem';

const { ceil, max, min } = Math;

/** A recipe with at most so many ingredients, of which an amount up to `trace` does not count. */
function recipe(n: number, most: number, trace: number, random: Random): Applied {
  const wanted = listOf(n, () => random.between(0.1, 0.95));
  const weights = listOf(n, () => random.between(0.5, 2));
  const losses = wanted.map((v, i) => weights[i] * (v - trace) ** 2).sort((a, b) => a - b);
  return {
    name: `${most} of ${n} ingredients`,
    minimum: sum(losses.slice(0, n - most)),
    bounds: cube(n, 0, 1),
    objective: (x) => ({
      value: sum(x, (v, i) => weights[i] * (v - wanted[i]) ** 2),
      inequalities: [x.filter((v) => v > trace).length - most],
    }),
  };
}

/** The least sum of squared distances from `ideal`, for amounts up to `upper` that add up to `load`. */
function spread(ideal: number[], upper: number[], load: number): number {
  if (sum(upper) < load) return Infinity;
  const amountsAt = (shift: number) => ideal.map((v, i) => min(max(v + shift, 0), upper[i]));
  let shift = -100;
  for (let step = 128; step > 1e-12; step /= 2)
    if (sum(amountsAt(shift + step)) < load) shift += step;
  return sum(amountsAt(shift), (v, i) => (v - ideal[i]) ** 2);
}

/** A load goes by several routes in whole trucks, which either cost money or are limited in number. */
function trucks(routes: number, isFleetLimited: boolean, random: Random): Applied {
  const capacity = random.between(6, 9);
  const prices = listOf(routes, () => (isFleetLimited ? 0 : random.between(3, 8)));
  const ideal = listOf(routes, () => random.between(0.3, 2.7) * capacity);
  const load = sum(ideal) * random.between(0.9, 1.1);
  const fleet = isFleetLimited ? ceil(load / capacity) : Infinity;
  const plans = listOf(4 ** routes, (code) => listOf(routes, (i) => (code >> (2 * i)) & 3));
  const costOf = (counts: number[]) =>
    dot(counts, prices) +
    spread(
      ideal,
      counts.map((count) => count * capacity),
      load,
    ) /
      100;
  return {
    name: `${isFleetLimited ? 'a fleet' : 'trucks'} on ${routes} routes`,
    minimum: min(...plans.filter((counts) => sum(counts) <= fleet).map(costOf)),
    ...(isFleetLimited && { unit: 1 }),
    bounds: cube(routes, 0, 3 * capacity),
    objective(x) {
      const counts = x.map((v) => ceil(v / capacity));
      return {
        value: dot(counts, prices) + sum(x, (v, i) => (v - ideal[i]) ** 2) / 100,
        inequalities: isFleetLimited ? [sum(counts) - fleet] : [],
        equalities: [sum(x) - load],
      };
    },
  };
}

/** A fund that holds only so many assets, with independent risks and shares that add up to 1. */
function fund(n: number, most: number, random: Random): Applied {
  const risks = listOf(n, () => random.between(1, 6));
  const safest = risks.toSorted((a, b) => a - b).slice(0, most);
  return {
    name: `${most} of ${n} assets`,
    minimum: 1 / sum(safest, (risk) => 1 / risk),
    bounds: cube(n, 0, 1),
    objective: (x) => ({
      value: sum(x, (v, i) => risks[i] * v * v),
      inequalities: [x.filter((v) => v > 1e-9).length - most],
      equalities: [sum(x) - 1],
    }),
  };
}

export function jumpingLimits(instance: number): Applied[] {
  const random = new Random(instance, 6);
  return [
    recipe(10, 3, 0, random),
    recipe(14, 5, 0.01, random),
    trucks(4, false, random),
    trucks(5, false, random),
    trucks(3, true, random),
    trucks(4, true, random),
    fund(8, 3, random),
    fund(12, 4, random),
  ];
}

const VALLEYS: Record<string, (z: number[]) => number> = {
  ellipsoid: (z) => sum(z, (v, i) => 1e6 ** (i / (z.length - 1)) * v * v),
  discus: (z) => sum(z, (v, i) => (i ? 1 : 1e6) * v * v),
  cigar: (z) => sum(z, (v, i) => (i ? 1e6 : 1) * v * v),
  powers: (z) => Math.sqrt(sum(z, (v, i) => Math.abs(v) ** (2 + (4 * i) / (z.length - 1)))),
  ridge: ([along, ...across]) => along * along + 100 * Math.hypot(...across),
  quartic: (z) => sum(z, (v, i) => 1e3 ** (i / (z.length - 1)) * v * v * (1 + (v * v) / 10)),
};

/** Turned valleys in which four fifths of the variables have 2, 4, 8 or 16 levels, as in the suite bbob-mixint. */
export function wholeValleys(instance: number): Applied[] {
  const valley = (name: string, n: number): Applied => {
    const random = new Random(instance, n);
    const rotation = randomRotation(n, random);
    const levels = listOf(n, (i) => 2 ** Math.floor(1 + (5 * i) / n) % 32);
    const best = levels.map((count) => (count ? random.integer(count) : random.between(-4, 4)));
    const bounds = levels.map((count) => (count ? ([0, count - 1] as const) : ([-5, 5] as const)));
    const objective = (x: object) => {
      const offset = Object.values(x).map(
        (v: number, i) => (v - best[i]) * (levels[i] ? 8 / (levels[i] + 1) : 1),
      );
      return VALLEYS[name](rotation.map((row) => dot(row, offset)));
    };
    const variables = Object.fromEntries(
      bounds.map(([min, max], i) => [`x${i}`, { min, max, integer: levels[i] > 0 }]),
    );
    return { name: `${name} ${n}`, minimum: 0, unit: 1, bounds, variables, objective };
  };
  return [5, 10].flatMap((n) => Object.keys(VALLEYS).map((name) => valley(name, n)));
}
