// Applied problems with bounds alone, after the suite of CEC 2011 (Das and Suganthan) and Wang et al.'s rover.
import { clamp, dot, Random } from '@globalts/core';
import { functions } from '@globalts/problems';
import { cube, listOf, sum } from '../designs';
import type { Applied } from './problem';

const { PI, abs, cos, max, sin } = Math;

/** Atoms under the Lennard-Jones potential, with the published minima. */
const cluster = (atoms: number, minimum: number): Applied => ({
  name: `cluster of ${atoms} atoms`,
  minimum,
  unit: -minimum / 10,
  bounds: cube(3 * atoms, -2, 2),
  objective(x) {
    let energy = 0;
    for (let i = 0; i < x.length; i += 3)
      for (let j = 0; j < i; j += 3) {
        const square = (x[i] - x[j]) ** 2 + (x[i + 1] - x[j + 1]) ** 2 + (x[i + 2] - x[j + 2]) ** 2;
        const sixth = 1 / (square * square * square);
        energy += sixth * (sixth - 2);
      }
    return energy;
  },
});

/** The phases of a radar pulse with the lowest side lobes. */
const radar = (n: number, minimum: number): Applied => ({
  name: `radar code of ${n}`,
  minimum,
  unit: 0.5,
  bounds: cube(n, 0, 2 * PI),
  objective(x) {
    const totals = [0];
    for (const phase of x) totals.push(totals[totals.length - 1] + phase);
    let worst = 0;
    for (let lobe = 1; lobe < 2 * n; lobe++) {
      let level = lobe % 2 ? 0 : 0.5;
      for (let j = (lobe >> 1) + 1; j <= n; j++) level += cos(totals[j] - totals[abs(lobe - j)]);
      worst = max(worst, abs(level));
    }
    return worst;
  },
});

/** Generators whose valves ripple their costs. The last makes up the demand, and is fined beyond its range. */
function dispatch(units: number, minimum: number): Applied {
  const random = new Random(units, 3);
  const plants = listOf(units, () => ({
    most: random.between(120, 500),
    price: random.between(7.7, 8.6),
    valves: random.between(100, 300),
    pitch: random.between(0.035, 0.085),
  }));
  const demand = 0.6 * sum(plants.map(({ most }) => most));
  const objective = (x: number[]) => {
    const rest = demand - sum(x);
    const last = clamp(rest, 0, plants[units - 1].most);
    const costOf = (power: number, i: number) => {
      const { most, price, valves, pitch } = plants[i];
      return price * power + (0.4 * power * power) / most + valves * abs(sin(pitch * power));
    };
    return sum([...x, last], costOf) + 50 * abs(rest - last);
  };
  const bounds = plants.slice(0, -1).map(({ most }) => [0, most] as const);
  return { name: `dispatch of ${units}`, minimum, unit: 200, bounds, objective };
}

export const LANDSCAPES: readonly Applied[] = [
  cluster(7, -16.505384),
  cluster(9, -24.11336),
  radar(10, 0.42),
  radar(13, 0.47),
  dispatch(9, 11928.9),
  dispatch(13, 20050),
];

/** A function of a few variables, among many that have no effect or, with a `leak`, very little. */
function hidden(
  name: string,
  [f, few, low, high, minimum]: [(x: number[]) => number, number, number, number, number],
  n: number,
  leak: number,
  instance: number,
): Applied {
  const random = new Random(instance, n + few);
  const order = listOf(n, (i) => ({ i, key: random.uniform() })).sort((a, b) => a.key - b.key);
  const [axes, others] = [order.slice(0, few), order.slice(few)];
  const objective = (x: number[]) =>
    f(axes.map(({ i }) => low + (high - low) * x[i])) +
    leak * others.reduce((total, { i, key }) => total + (x[i] - key) ** 2, 0);
  const unit = f(listOf(few, () => (low + high) / 2)) - minimum;
  return { name: `${name} ${few} in ${n}`, minimum, unit, bounds: cube(n, 0, 1), objective };
}

const legendre = (t: number) => [1, t, 1.5 * t * t - 0.5, (2.5 * t * t - 1.5) * t];

/** A cubic that is fitted to 30 points pays for its length, for each stretch within an obstacle, and for missing its two ends. */
function rover(seed: number): Applied {
  const random = new Random(seed, 4);
  const obstacles = listOf(70, () => [random.uniform(), random.uniform()]);
  const weights = listOf(4, (k) =>
    listOf(30, (i) => ((2 * k + 1) * legendre((i - 14.5) / 15)[k]) / 30),
  );
  const stations = listOf(201, (k) => legendre(k / 100 - 1));
  const objective = (x: number[]) => {
    const [us, vs] = [x.slice(0, 30), x.slice(30)].map((side) => {
      const terms = weights.map((row) => dot(row, side));
      return stations.map((station) => dot(station, terms));
    });
    let cost =
      10 * (abs(us[0] - 0.05) + abs(vs[0] - 0.05) + abs(us[200] - 0.95) + abs(vs[200] - 0.95));
    for (let k = 1; k <= 200; k++) {
      const isBlocked = obstacles.some(
        ([u, v]) => abs(us[k] - u) < 0.025 && abs(vs[k] - v) < 0.025,
      );
      cost +=
        Math.sqrt((us[k] - us[k - 1]) ** 2 + (vs[k] - vs[k - 1]) ** 2) * (isBlocked ? 20 : 0.05);
    }
    return cost;
  };
  return { name: `rover ${seed}`, minimum: 0.06, unit: 20, bounds: cube(60, 0, 1), objective };
}

const { ackley, branin, hartman3, hartman6, levy, rosenbrock } = functions;

export const manyVariables = (instance: number): Applied[] => [
  hidden('Hartman', [hartman6, 6, 0, 1, -3.32237], 80, 0, instance),
  hidden('Branin', [branin, 2, -5, 15, 0.397887], 100, 0, instance),
  hidden('Levy', [levy, 4, -10, 5, 0], 100, 1e-4, instance),
  hidden('Hartman', [hartman3, 3, 0, 1, -3.86278], 50, 1e-4, instance),
  hidden('Ackley', [ackley, 5, -5, 12, 0], 60, 0, instance),
  hidden('Rosenbrock', [rosenbrock, 8, -2, 6, 0], 150, 0, instance),
  rover(1),
  rover(2),
  hidden('Levy', [levy, 50, -10, 5, 0], 50, 0, instance),
  hidden('Rosenbrock', [rosenbrock, 60, -2, 6, 0], 60, 0, instance),
];

/** Rings of ripples on a cone. */
export function ripples(instance: number): Applied[] {
  return [40, 30, 60, 50].map((n) => {
    const random = new Random(instance, n);
    const [center, pitch] = [listOf(n, () => random.between(-3, 3)), random.between(2, 3)];
    const objective = (x: number[]) => {
      const radius = Math.sqrt(sum(x, (v, i) => (v - center[i]) ** 2));
      return radius + (1.5 / pitch) * (1 - cos(pitch * radius));
    };
    return { name: `rings in ${n}`, minimum: 0, unit: 1, bounds: cube(n, -10, 10), objective };
  });
}
