// Problems with hundreds of variables and limits. Each comes in any size, and has one minimum.
import { Random, type Bounds } from '@globalts/core';
import { cube, listOf, sum } from '../scorecard/designs';

const { cos, exp, sin } = Math;

export interface LargeProblem {
  readonly bounds: Bounds;
  readonly start: number[];
  readonly objective: (x: number[]) => {
    value: number;
    inequalities: number[];
    equalities: number[];
  };
}

/** A reservoir whose releases earn a changing price. Its 2n limits on the level are linear and dense. */
function reservoir(n: number): LargeProblem {
  const prices = listOf(n, (t) => 6 + 2 * sin(t / 5) + cos(1.3 * t));
  const objective = (x: number[]) => {
    let level = 3;
    const levels = x.map((release, t) => (level += 1 + 0.5 * sin(t / 9) - release));
    return {
      value: -sum(x, (release, t) => 4 * prices[t] * (1 - exp(-release / 4))),
      inequalities: levels.flatMap((each) => [-each, each - 6]),
      equalities: [],
    };
  };
  return { bounds: cube(n, 0, 4), start: listOf(n, () => 1), objective };
}

/** The least output of a few generators that balances the active and reactive power at each bus of a meshed network. */
function network(n: number): LargeProblem {
  const random = new Random(n, 1);
  const buses = Math.round(0.47 * n);
  const generators = n - 2 * buses;
  const lines = listOf(buses, (to) =>
    listOf(to % 4 ? 1 : 2, () => ({
      from: to - 1 - random.integer(Math.min(to + 1, 6)),
      to,
      g: (random.between(4, 12) * n) / 150,
      b: (random.between(10, 30) * n) / 150,
    })),
  ).flat();
  const loads = listOf(2 * buses, (k) => random.between(0, k < buses ? 4 : 1.5) / buses);
  const objective = (x: number[]) => {
    const balances = loads.slice();
    let slack = 0;
    const voltage = (bus: number) => (bus < 0 ? [1, 0] : [x[bus], x[buses + bus]]);
    for (const { from, to, g, b } of lines)
      for (const [here, there] of [
        [from, to],
        [to, from],
      ]) {
        const [[e, f], [p, q]] = [voltage(here), voltage(there)];
        const [real, imaginary] = [g * (e - p) + b * (f - q), g * (f - q) - b * (e - p)];
        if (here < 0) slack += e * real + f * imaginary;
        else {
          balances[here] += e * real + f * imaginary;
          balances[buses + here] += f * real - e * imaginary;
        }
      }
    const outputs = x.slice(2 * buses);
    outputs.forEach(
      (power, k) => (balances[Math.floor(((k + 0.5) * buses) / generators)] -= power),
    );
    return { value: slack + sum(outputs), inequalities: [], equalities: balances };
  };
  const bounds = [...cube(buses, 0.5, 1.5), ...cube(buses, -1, 1), ...cube(generators, 0, 1)];
  return { bounds, start: bounds.map(([low, high]) => (low + high) / 2), objective };
}

/** The lightest stepped cantilever under a limit on the stress in each step, on its shape, and on the sag of the tip. */
function cantilever(n: number): LargeProblem {
  const steps = n / 2;
  const objective = (x: number[]) => {
    const [widths, heights] = [x.slice(0, steps), x.slice(steps)];
    const arm = (i: number) => 500 * (1 - i / steps);
    const sag = sum(
      widths,
      (w, i) => (0.01 * (arm(i) ** 3 - arm(i + 1) ** 3)) / (w * heights[i] ** 3),
    );
    return {
      value: (500 * sum(widths, (w, i) => w * heights[i])) / steps,
      inequalities: [
        ...widths.map((w, i) => (3e5 * arm(i)) / (w * heights[i] ** 2) / 14e3 - 1),
        ...widths.map((w, i) => heights[i] - 20 * w),
        sag / 2.5 - 1,
      ],
      equalities: [],
    };
  };
  const bounds = [...cube(steps, 1, 10), ...cube(steps, 5, 100)];
  return { bounds, start: listOf(n, (i) => (i < steps ? 5 : 60)), objective };
}

/** A pendulum is swung aside with the least effort. Its states at each time are variables, which the dynamics tie together. */
function pendulum(n: number): LargeProblem {
  const times = Math.floor(n / 3);
  const dt = 4 / times;
  const objective = (x: number[]) => {
    const state = (t: number, k: number) => (t < 0 ? 0 : x[3 * t + k]);
    const effort = (t: number) => state(t, 2) ** 2 + 5 * (state(t, 0) - 1.5) ** 2;
    return {
      value: dt * sum(listOf(times, effort)),
      inequalities: [],
      equalities: listOf(times, (t) => [
        state(t, 0) - state(t - 1, 0) - dt * state(t, 1),
        state(t, 1) - state(t - 1, 1) - dt * (state(t, 2) - 3 * sin(state(t - 1, 0))),
      ]).flat(),
    };
  };
  return { bounds: cube(3 * times, -2.5, 2.5), start: listOf(3 * times, () => 0), objective };
}

/** Doses from n beams, each of which reaches every organ. The limits are curved and dense. */
function doses(n: number): LargeProblem {
  const random = new Random(n, 2);
  const matrixOf = (rows: number) =>
    listOf(rows, () => listOf(n, () => (4 * random.uniform() ** 3) / n));
  const [tumour, organs] = [matrixOf(n / 4), matrixOf(n / 4)];
  const doseOf = (row: number[], x: number[]) => sum(row, (share, i) => share * x[i]);
  const objective = (x: number[]) => ({
    value:
      sum(tumour.map((row) => exp(-2 * doseOf(row, x)))) / tumour.length +
      sum(x, (v) => v * v) / (50 * n),
    inequalities: organs.map(
      (row) =>
        doseOf(row, x) ** 2 +
        doseOf(
          row,
          x.map((v) => v * v),
        ) /
          5 -
        1,
    ),
    equalities: [],
  });
  return { bounds: cube(n, 0, 4), start: listOf(n, () => 0.5), objective };
}

export const LARGE_PROBLEMS = { reservoir, network, cantilever, pendulum, doses };
