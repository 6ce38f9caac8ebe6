// Problems for budgets of some tens of evaluations. Each has the minimum that its comment explains.
import { dot, Random, subtract, unitBox, vector } from '@globalts/core';
import { bookProblem } from './book';
import { randomRotation } from './copies';
import type { TestProblem } from './problem';

export interface MixedProblem extends Omit<TestProblem, 'minimizer'> {
  /** The variables that take whole numbers only. */
  readonly integers: readonly number[];
}

/** Takes each variable's offset from its best value, as a share of its range and times its weight. */
type Loss = (offsets: number[], turned: number[]) => number;

const { abs, cos, exp, log, max, min, sqrt, tanh, PI } = Math;
const squares = (offsets: readonly number[]) => dot(offsets, offsets);

/** Shapes that the validation error of a model takes. Each is 0 at 0, and higher elsewhere. */
const LOSSES: Record<string, Loss> = {
  bowl: (z) => squares(z),
  'tilted bowl': (_, turned) => squares(turned),
  // A learning rate gains slowly, and then the training diverges.
  cliff: (z) => (z[1] > 0.25 ? 2 : min(squares(z) + 4 * max(z[1], 0) ** 2, 2)),
  saturating: (_, turned) => 1 - exp(-2 * squares(turned)),
  // Depth and width can stand in for each other.
  ridge: (z) => 2 * (z[0] + z[2]) ** 2 + 0.3 * squares(z) + abs(z[1] + z[3] ** 2),
  'two basins': (z) => min(squares(z), 0.12 + squares(z.map((t, i) => t - 0.5 * (-1) ** i)) / 2),
  ripples: (z) => squares(z) + z.reduce((sum, t) => sum + 0.04 * (1 - cos(7 * PI * t)), 0),
  cone: (z, turned) => sqrt(squares(turned)) + 0.3 * max(...z.map(abs)),
  'few matter': (z) => tanh(2 * squares(z.slice(0, 3))) + 0.03 * squares(z),
  lopsided: (z) => log(1 + z.reduce((sum, t) => sum + exp(3 * t) - 1 - 3 * t, 0)),
};

/** From 0 to 1, and unrelated between any two points, as the luck of a training run is. */
function luckAt(x: readonly number[]): number {
  const hash = 1e4 * Math.sin(x.reduce((sum, t, i) => sum + t * (1234.567 + 789.123 * i), 1));
  return hash - Math.floor(hash);
}

/** Rough functions of 4, 6 and 8 variables, of which every other one is an integer. */
export function tuningProblems(instance: number): MixedProblem[] {
  return Object.entries(LOSSES).flatMap(([name, loss], kind) =>
    [4, 6, 8].map((n) => {
      const random = new Random(instance, -(5000 + 10 * kind + n));
      const integers = [...vector(n).keys()].filter((i) => i % 2 === 0);
      const widths = vector(n).map((_, i) => (i % 2 ? 1 : [3, 7, 15, 60][random.integer(4)]));
      const best = widths.map((width, i) => {
        const place = width * random.between(0.05, 0.95);
        return i % 2 ? place : Math.round(place);
      });
      const weights = widths.map((_, i) => 2 * 5 ** -(i < 2 ? 0 : random.uniform()));
      const rotation = randomRotation(n, random);
      const objective = (x: readonly number[]) => {
        const shares = subtract(x, best).map((offset, i) => offset / widths[i]);
        const turned = rotation.map((row, i) => weights[i] * dot(row, shares));
        const offsets = shares.map((share, i) => weights[i] * share);
        const smooth = loss(offsets, turned);
        return smooth + (0.005 + 0.1 * smooth) * luckAt(x);
      };
      const bounds = widths.map((width) => [0, width] as const);
      return { name, objective, bounds, integers, minimum: 0 };
    }),
  );
}

/** The lowest of a few wells of other depths and shapes. The deepest has the value 0. */
function wells(n: number, count: number, random: Random): MixedProblem {
  const all = Array.from({ length: count }, (_, k) => ({
    center: random.pointIn(unitBox(n)).map((x) => 0.9 * x),
    depth: k === 0 ? 1 : random.between(0.5, 0.9),
    axes: randomRotation(n, random).map((row) => {
      const steepness = (random.between(1, 2.5) * 1.5) / sqrt(n);
      return row.map((entry) => steepness * entry);
    }),
  }));
  const objective = (x: readonly number[]) =>
    1 -
    max(
      ...all.map(({ center, depth, axes }) => {
        const offset = subtract(x, center);
        return depth / (1 + squares(axes.map((axis) => dot(axis, offset))));
      }),
    );
  const bounds = vector(n).map(() => [-1, 1] as const);
  return { name: `${count} wells`, objective, bounds, integers: [], minimum: 0 };
}

const CLASSICS = ['Branin', 'SixHump', 'GoldsteinPrice', 'Beale', 'Hartman-3', 'Hartman-6'];
const MORE_CLASSICS = ['Shekel-5', 'Shekel-10', 'Colville', 'Levy'];

/** Smooth functions with a few basins. A classic keeps its minimum in a box that is cut by chance. */
export function basinProblems(instance: number): MixedProblem[] {
  const random = new Random(instance, -6000);
  const classics = [...CLASSICS, ...MORE_CLASSICS].map((name) => {
    const { bounds, minimizer, ...problem } = bookProblem(name);
    const cut = (end: number, i: number) => end + random.between(0, 0.5) * (minimizer[i] - end);
    const inner = bounds.map(([low, high], i) => [cut(low, i), cut(high, i)] as const);
    return { ...problem, bounds: inner, integers: [] };
  });
  const sizes = [2, 3, 4, 5, 6, 8];
  return [...classics, ...sizes.map((n, k) => wells(n, 3 + (k % 3), random))];
}

/** How far the median of the box lies above the minimum. */
export function typicalHeight({ objective, bounds, integers, minimum }: MixedProblem): number {
  const random = new Random(1);
  const values = Float64Array.from({ length: 201 }, () =>
    objective(
      bounds.map(([low, high], i) =>
        integers.includes(i) ? low + random.integer(high - low + 1) : random.between(low, high),
      ),
    ),
  );
  return values.sort()[100] - minimum;
}
