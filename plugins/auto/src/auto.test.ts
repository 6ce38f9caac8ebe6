import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { Random } from '@globalts/core';
import { SimulatedClock } from '../../../packages/bench/src/simulated-clock';
import { bbobProblem, bookProblem, functions, shifted } from '../../../packages/problems/src';
import { describeGatePromises } from '../../../test/support/conformance';
import { folderWith } from '../../../test/support/files';
import {
  bowl,
  cube,
  jittery,
  rastrigin,
  recorded,
  timeless,
} from '../../../test/support/objectives';

describeGatePromises('Auto', 'Auto');

const solves = async ({ objective, bounds, minimum }, maxEvaluations, options = {}) =>
  (
    await minimize(objective, {
      bounds,
      seed: 1,
      maxEvaluations,
      target: minimum + 1e-8,
      ...options,
    })
  ).stopReason === 'target';

test('it is the default', async () => {
  const options = { bounds: cube(2), seed: 1, maxEvaluations: 500 };
  expect(timeless(await minimize(rastrigin, options))).toEqual(
    timeless(await minimize(rastrigin, { ...options, optimizer: 'Auto' })),
  );
});

test.each([
  ['an ill-conditioned valley', bbobProblem(10, 5, 1), 1000],
  ['a sum of rugged terms', bbobProblem(3, 10, 1), 5000],
  ['plateaus', bbobProblem(7, 5, 1), 10_000],
  ['a sharp ridge', bbobProblem(13, 5, 1), 5000],
  ['ripples on a trend', shifted(bookProblem('Ackley'), 1), 10_000],
  ['basins without a pattern', shifted(bookProblem('Shekel-10'), 1), 5000],
])('it solves %s', async (_, problem, budget) => {
  expect(await solves(problem, budget)).toBe(true);
});

test('it copes with variables of very different scale, and with a box that mostly fails', async () => {
  const uneven = ([a, b, c]) => (a / 1e-4 - 1) ** 2 + (b / 3e5 - a / 1e-4) ** 2 + (c - 2) ** 2;
  expect(
    await solves(
      {
        objective: uneven,
        bounds: [
          [0, 10],
          [0, 1e6],
          [-1e3, 1e3],
        ],
        minimum: 0,
      },
      1000,
    ),
  ).toBe(true);
  const island = (x) => (x.every((t) => t > 0.5 && t < 2.5) ? bowl(x) : NaN);
  expect(await solves({ objective: island, bounds: cube(3), minimum: 0 }, 3000)).toBe(true);
});

test('a start leads to its own basin first', async () => {
  const needle = (x) => -Math.exp(-bowl(x.map((t) => t + 4)));
  expect(
    await solves({ objective: needle, bounds: cube(6, -20, 20), minimum: -1 }, 400, {
      start: Array(6).fill(-2.5),
    }),
  ).toBe(true);
});

test('a budget is used up, and the best point is polished before its end', async () => {
  const { objective, bounds } = bbobProblem(15, 5, 1);
  let confirmed = 0;
  for (const maxEvaluations of [1200, 2000, 3100]) {
    const { x, value, evaluations, minima } = await minimize(objective, {
      bounds,
      seed: 1,
      maxEvaluations,
    });
    expect(evaluations).toBe(maxEvaluations);
    const neighbours = x.flatMap((t, i) => [x.with(i, t + 1e-3), x.with(i, t - 1e-3)]);
    expect(Math.min(...neighbours.map(objective))).toBeGreaterThan(value);
    confirmed += Math.abs(minima[0].value - value) < 1e-6;
  }
  // The end of the budget is enough to reach a minimum that is found late, but not always to confirm it.
  expect(confirmed).toBeGreaterThanOrEqual(2);
});

test.each([
  [
    'Branin',
    functions.branin,
    [
      [-5, 10],
      [0, 15],
    ],
    3,
  ],
  [
    'the six-hump camel',
    functions.sixHumpCamel,
    [
      [-3, 3],
      [-2, 2],
    ],
    6,
  ],
  ['a flat-bottomed basin', functions.powell, cube(4, -4, 5), 1],
])('the minima of %s are listed once each', async (_, objective, bounds, count) => {
  expect(
    (await minimize(objective, { bounds, seed: 1, maxEvaluations: 30_000 })).minima,
  ).toHaveLength(count);
});

test('noise does not keep it from the basin', async () => {
  const random = new Random(1);
  const { x } = await minimize((x) => bowl(x) + 0.01 * random.normal(), {
    bounds: cube(4),
    seed: 1,
    maxEvaluations: 3000,
  });
  expect(bowl(x)).toBeLessThan(0.05);
});

test('it keeps the workers that it is given busy', async () => {
  const objective = jittery(recorded(rastrigin), 1, 3);
  await minimize(objective, { bounds: cube(2), seed: 1, maxEvaluations: 1000, parallelism: 16 });
  expect(objective.load.mostAtOnce).toBe(16);
});

const valley = (x) =>
  x.slice(1).reduce((sum, t, i) => sum + 100 * (t - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);

test.each([
  ['prints six digits', (x) => Number((1 + valley(x)).toPrecision(6))],
  ['works in single precision', (x) => Math.fround(10 + valley(x))],
  ['crashes at one point in twenty', (x, call) => (call % 20 === 19 ? NaN : valley(x))],
])('a curved valley is followed although the simulator %s', async (_, simulate) => {
  let calls = 0;
  const { x } = await minimize((x) => simulate(x, calls++), {
    bounds: cube(5),
    seed: 1,
    maxEvaluations: 800,
  });
  expect(valley(x)).toBeLessThan(1e-3);
});

test.each(['Additive', 'Quadratic'])(
  'no stop along the edge of the %s penalty passes for a minimum',
  async (penalty) => {
    for (const seed of [1, 2, 4]) {
      const { minima } = await minimize(([x, y, z]) => (x - 2) ** 2 + (y - 1) ** 2 + z * z, {
        bounds: cube(3),
        inequalities: [([x, y, z]) => x + 2 * y + z - 1],
        optimizer: { penalty },
        seed,
        maxEvaluations: 5000,
      });
      expect(minima.map(({ value }) => value)).toEqual([expect.closeTo(1.5, 3)]);
    }
  },
);

test.each([
  ['an ill-conditioned valley', bbobProblem(10, 5, 1), 64, 40],
  ['a sum of rugged terms', bbobProblem(3, 10, 1), 64, 60],
  ['a curved valley', bbobProblem(9, 5, 1), 8, 100],
])('with many workers it solves %s in few rounds', async (_, problem, parallelism, rounds) => {
  const clock = new SimulatedClock(parallelism);
  const objective = async (x) => (await clock.wait(1), problem.objective(x));
  expect(await solves({ ...problem, objective }, 1e5, { parallelism })).toBe(true);
  expect(clock.now).toBeLessThanOrEqual(rounds);
});

test('a sum is told from terms that join variables of one parity', async () => {
  const joined = ([a, b, c, d]) => 1e3 * (a - c - 1) ** 2 + (a + c) ** 4 + b * b + d * d;
  const { value } = await minimize(joined, { bounds: cube(4), seed: 1, maxEvaluations: 400 });
  expect(value).toBeLessThan(1e-8);
});

const mixed = {
  a: { min: 0, max: 30, integer: true },
  b: { min: -5, max: 5 },
  c: { choices: [1, 2, 3] },
};

test.each([
  ['one worker', { bounds: cube(3) }],
  ['three workers', { bounds: cube(3), parallelism: 3 }],
  ['eight workers', { bounds: cube(3), parallelism: 8 }],
  ['a constraint', { bounds: cube(3), inequalities: [([x, y]) => x + y], parallelism: 2 }],
  ['discrete variables', { variables: mixed }],
  ['noise', { bounds: cube(3), noisy: true, parallelism: 2 }],
])('with %s it continues under larger budgets, and uses every record', async (_, terms) => {
  const warnings = [];
  const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
  const options = { ...terms, seed: 1, logger, journal: join(folderWith(), 'run.jsonl') };
  let calls = 0;
  const objective = (x) => (calls++, rastrigin(Object.values(x)));
  for (const maxEvaluations of [30, 70, 300, 700, 700]) {
    const { evaluations } = await minimize(objective, { ...options, maxEvaluations });
    expect([evaluations, calls]).toEqual([maxEvaluations, maxEvaluations]);
  }
  expect(warnings).toEqual([]);
});

test('a descent that slows down in a very narrow valley lists no minimum there', async () => {
  const valley = ([a, b, c]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2 + (c - 0.002) ** 2 * 1e4;
  const options = { bounds: cube(3, -1e10, 1e10), start: [0.5, 0.5, 0], maxEvaluations: 1500 };
  for (let seed = 1; seed <= 10; seed++) {
    const { minima } = await minimize(valley, { ...options, seed });
    expect(minima.map(({ value }) => value)).toEqual([expect.closeTo(0, 8)]);
  }
});
