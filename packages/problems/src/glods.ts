import { clamp, type Bounds } from '@globalts/core';
import * as f from './functions';
import type { TestProblem } from './problem';

type X = readonly number[];

export interface CountedProblem extends Pick<TestProblem, 'name' | 'objective' | 'bounds'> {
  /** The number of local minima that the thesis prints. */
  readonly printedMinima: number;
  /** The number that the box holds, those on its boundary included. */
  readonly minima: number;
}

const { abs, exp, sin } = Math;

const aluffiPentini = ([x, y]: X) => x ** 4 / 4 - x ** 2 / 2 + x / 10 + y ** 2 / 2;

const beckerLago = ([x, y]: X) => (abs(x) - 5) ** 2 + (abs(y) - 5) ** 2;

function dekkersAarts([x, y]: X): number {
  const squares = x * x + y * y;
  return 1e5 * x * x + y * y - squares ** 2 + 1e-5 * squares ** 4;
}

const hosaki = ([x, y]: X) =>
  (1 - 8 * x + 7 * x ** 2 - (7 / 3) * x ** 3 + x ** 4 / 4) * y * y * exp(-y);

const mcCormick = ([x, y]: X) => sin(x + y) + (x - y) ** 2 - 1.5 * x + 2.5 * y + 1;

const GAUSSIANS = [
  { depth: 0.5, center: [0, 0], width: 0.1 },
  { depth: 1.2, center: [1, 0], width: 0.5 },
  { depth: 1, center: [0, -0.5], width: 0.5 },
  { depth: 1, center: [-0.5, 0], width: 0.5 },
  { depth: 1.2, center: [0, 1], width: 0.5 },
];

const multiGaussian = ([x, y]: X) =>
  GAUSSIANS.reduce(
    (sum, { depth, center, width }) =>
      sum - depth * exp(-((x - center[0]) ** 2 + (y - center[1]) ** 2) / width ** 2),
    0,
  );

const periodic = ([x, y]: X) => 1 + sin(x) ** 2 + sin(y) ** 2 - 0.1 * exp(-x * x - y * y);

const threeHumpCamel = ([x, y]: X) => 2 * x ** 2 - 1.05 * x ** 4 + x ** 6 / 6 + x * y + y * y;

const cube = (dimension: number, min: number, max: number): Bounds =>
  Array.from({ length: dimension }, () => [min, max]);

const rectangle = (left: number, right: number, bottom: number, top: number): Bounds => [
  [left, right],
  [bottom, top],
];

function problem(
  name: string,
  objective: TestProblem['objective'],
  bounds: Bounds,
  printedMinima: number,
  minima = printedMinima,
): CountedProblem {
  return { name, objective, bounds, printedMinima, minima };
}

/**
 * Problems of Appendix A in Santos's thesis on parallel GLODS, which gives their boxes and counts.
 * The formulas are the usual ones of these names. Where a count differs from the printed one, it
 * comes from the enumeration in the test beside this file.
 */
export const glodsProblems: readonly CountedProblem[] = [
  problem('Aluffi-Pentini', aluffiPentini, cube(2, -10, 10), 2),
  problem('Becker-Lago', beckerLago, cube(2, -10, 10), 4),
  problem('Branin', f.branin, rectangle(-5, 10, 0, 15), 3),
  problem('Dekkers-Aarts', dekkersAarts, cube(2, -20, 20), 3),
  problem('Goldstein-Price', f.goldsteinPrice, cube(2, -2, 2), 4),
  problem('Hartman-3', f.hartman3, cube(3, 0, 1), 4, 3),
  problem('Hartman-6', f.hartman6, cube(6, 0, 1), 4, 2),
  problem('Hosaki', hosaki, rectangle(0, 5, 0, 6), 2),
  problem('McCormick', mcCormick, rectangle(-1.5, 4, -3, 3), 2),
  problem('Multi-Gaussian', multiGaussian, cube(2, -2, 2), 5),
  problem('Periodic', periodic, cube(2, -10, 10), 50, 49),
  problem('Rosenbrock', f.rosenbrock, cube(2, -5.12, 5.12), 1),
  problem('Shekel-5', f.shekel(5), cube(4, 0, 10), 5),
  problem('Shekel-7', f.shekel(7), cube(4, 0, 10), 7),
  problem('Shekel-10', f.shekel(10), cube(4, 0, 10), 10),
  problem('Shubert', f.shubert, cube(2, -10, 10), 760, 761),
  problem('Six-hump camel', f.sixHumpCamel, rectangle(-3, 3, -2, 2), 6),
  problem('Sphere', f.sphere, cube(3, -5.12, 5.12), 1),
  problem('Three-hump camel', threeHumpCamel, cube(2, -5, 5), 3),
];

const GRID_POINTS = 150_000;
/** Sides are odd, so that a minimum in the middle does not fall between two equal values. */
const FINEST_GRID = 309;

/**
 * The local minima by brute force, for checking a solver: every point of a grid that is strictly
 * lower than its neighbours along the axes is followed down ever finer grids, diagonals included.
 */
export function enumerateMinima({ objective, bounds }: CountedProblem): number[][] {
  const side = Math.min(FINEST_GRID, 2 * Math.round(GRID_POINTS ** (1 / bounds.length) / 2) + 1);
  const strides = bounds.map((_, axis) => side ** axis);
  const digitOf = (cell: number, axis: number) => Math.floor(cell / strides[axis]) % side;
  const pointOf = (cell: number) =>
    bounds.map(([min, max], axis) => min + ((max - min) * digitOf(cell, axis)) / (side - 1));
  const values = new Float64Array(side ** bounds.length).map((_, cell) => objective(pointOf(cell)));

  const minima: number[][] = [];
  values.forEach((value, cell) => {
    const isLowest = strides.every(
      (stride, axis) =>
        (digitOf(cell, axis) === 0 || value < values[cell - stride]) &&
        (digitOf(cell, axis) === side - 1 || value < values[cell + stride]),
    );
    if (!isLowest) return;
    const end = descend(objective, bounds, pointOf(cell), 0.25 / side);
    if (!minima.some((known) => isSameMinimum(known, end, bounds))) minima.push(end);
  });
  return minima;
}

export function isSameMinimum(a: X, b: X, bounds: Bounds): boolean {
  return bounds.every(([min, max], i) => abs(a[i] - b[i]) < 1e-4 * (max - min));
}

function descend(
  objective: TestProblem['objective'],
  bounds: Bounds,
  x: number[],
  longest: number,
) {
  let value = objective(x);
  for (let step = longest; step > 1e-8;) {
    const from = x;
    for (let cell = 0; cell < 3 ** bounds.length; cell++) {
      const neighbour = bounds.map(([min, max], axis) => {
        const sign = (Math.floor(cell / 3 ** axis) % 3) - 1;
        return clamp(from[axis] + sign * step * (max - min), min, max);
      });
      const there = objective(neighbour);
      if (there < value) [x, value] = [neighbour, there];
    }
    step = x === from ? step / 2 : Math.min(2 * step, longest);
  }
  return x;
}
