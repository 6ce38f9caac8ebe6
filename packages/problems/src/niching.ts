// The twenty problems of the CEC 2013 competition on niching, turned over so that they are minimised.
import { distance, Random, vector, type Bounds } from '@globalts/core';
import { componentsIn, composition, type Placement } from './compositions';
import { randomRotation } from './copies';
import type { TestProblem } from './problem';

export type { Placement };

export interface NichingProblem extends Omit<TestProblem, 'minimizer'> {
  /** The number of global minima, and the distance within which two points count as one. */
  readonly count: number;
  readonly radius: number;
  readonly budget: number;
}

type Objective = TestProblem['objective'];

const ACCURACIES = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];

/** The places and heights of the corners of a broken line. */
const TRAP_PLACES = [0, 2.5, 5, 7.5, 12.5, 17.5, 22.5, 27.5, 30];
const TRAP_HEIGHTS = [200, 0, 160, 0, 140, 0, 160, 0, 200];

const trap: Objective = ([x]) => {
  const left = TRAP_PLACES.slice(0, -1).findLastIndex((place) => place <= x);
  const share = (x - TRAP_PLACES[left]) / (TRAP_PLACES[left + 1] - TRAP_PLACES[left]);
  return -(1 - share) * TRAP_HEIGHTS[left] - share * TRAP_HEIGHTS[left + 1];
};

const peaks = (t: number) => Math.sin(5 * Math.PI * t) ** 6;
const equalPeaks: Objective = ([x]) => -peaks(x);
const fallingPeaks: Objective = ([x]) =>
  -(4 ** -(((x - 0.08) / 0.854) ** 2)) * peaks(x ** 0.75 - 0.05);
const himmelblau: Objective = ([x, y]) => (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2 - 200;
const camel: Objective = ([x, y]) =>
  4 * x ** 2 - 2.1 * x ** 4 + x ** 6 / 3 + x * y - 4 * y ** 2 + 4 * y ** 4;

const shubert: Objective = (x) => {
  let product = 1;
  for (const t of x) {
    let waves = 0;
    for (let j = 1; j <= 5; j++) waves += j * Math.cos((j + 1) * t + j);
    product *= waves;
  }
  return product;
};

const vincent: Objective = (x) =>
  x.reduce((sum, t) => sum - Math.sin(10 * Math.log(t)), 0) / x.length;
const grating: Objective = ([x, y]) =>
  20 + 9 * (Math.cos(6 * Math.PI * x) + Math.cos(8 * Math.PI * y));

const cube = (n: number, min: number, max: number): Bounds => vector(n).map(() => [min, max]);

// prettier-ignore
const FORMULAS: [string, Objective, Bounds, minimum: number, count: number, radius: number, budget: number][] = [
  ['trap', trap, cube(1, 0, 30), -200, 2, 0.01, 5e4],
  ['equal-peaks', equalPeaks, cube(1, 0, 1), -1, 5, 0.01, 5e4],
  ['falling-peaks', fallingPeaks, cube(1, 0, 1), -1, 1, 0.01, 5e4],
  ['himmelblau', himmelblau, cube(2, -6, 6), -200, 4, 0.01, 5e4],
  ['camel', camel, [[-1.9, 1.9], [-1.1, 1.1]], -1.031628453489877, 2, 0.5, 5e4],
  ['shubert', shubert, cube(2, -10, 10), -186.7309088310239, 18, 0.5, 2e5],
  ['vincent', vincent, cube(2, 0.25, 10), -1, 36, 0.2, 2e5],
  ['shubert', shubert, cube(3, -10, 10), -2709.09350557282, 81, 0.5, 4e5],
  ['vincent', vincent, cube(3, 0.25, 10), -1, 216, 0.2, 4e5],
  ['grating', grating, cube(2, 0, 1), 2, 12, 0.01, 2e5],
];

// prettier-ignore
const COMPOSITIONS = [[1, 2], [2, 2], [3, 2], [3, 3], [4, 3], [3, 5], [4, 5], [3, 10], [4, 10], [4, 20]];

function drawnPlacement(seed: number, number: number, n: number): Placement {
  const random = new Random(seed, 100 * number + n);
  const each = vector(componentsIn(number));
  return {
    centers: each.map(() => vector(n).map(() => random.between(-4.9, 4.9))),
    rotations: each.map(() => randomRotation(n, random)),
  };
}

/** An instance is a seed, from which the compositions are placed, or a function that places them. */
export function nichingProblems(
  instance: number | ((number: number, dimension: number) => Placement),
): (NichingProblem & Partial<Placement>)[] {
  const formulas = FORMULAS.map(([name, objective, bounds, minimum, count, radius, budget]) => {
    return { name, objective, bounds, minimum, count, radius, budget };
  });
  const compositions = COMPOSITIONS.map(([number, n]) => {
    const placement =
      typeof instance === 'number' ? drawnPlacement(instance, number, n) : instance(number, n);
    return {
      ...placement,
      name: `composition-${number}`,
      objective: composition(number, placement),
      bounds: cube(n, -5, 5),
      minimum: 0,
      count: componentsIn(number),
      radius: 0.01,
      budget: n === 2 ? 2e5 : 4e5,
    };
  });
  return [...formulas, ...compositions].map((problem, k) => {
    return { ...problem, name: `${k + 1}-${problem.name}` };
  });
}

/** The share of the global minima that are among the points, averaged over five accuracies. */
export function peakRatio(
  { objective, minimum, count, radius }: Omit<NichingProblem, 'name' | 'bounds' | 'budget'>,
  points: readonly (readonly number[])[],
): number {
  const candidates = points
    .map((point) => ({ point, height: objective(point) - minimum }))
    .filter(({ height }) => height <= ACCURACIES[0])
    .sort((a, b) => a.height - b.height);
  const distinct: typeof candidates = [];
  for (const candidate of candidates)
    if (!distinct.some(({ point }) => distance(point, candidate.point, 'euclidean') <= radius))
      distinct.push(candidate);
  const found = ACCURACIES.map((accuracy) =>
    Math.min(distinct.filter(({ height }) => height <= accuracy).length, count),
  );
  return found.reduce((sum, each) => sum + each) / (ACCURACIES.length * count);
}
