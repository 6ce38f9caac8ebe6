import { minimize } from 'globalts';
import { clusterizerChecks, localOptimizerChecks } from 'globalts/testing';
import { expect, test } from 'vitest';
import { functions, nichingProblems, peakRatio } from '../../../packages/problems/src';
import { describeChecks, describeGatePromises } from '../../../test/support/conformance';
import { cube } from '../../../test/support/objectives';

const niching = (objective, options) =>
  minimize(objective, { optimizer: 'Niching', seed: 1, ...options });
const lowest = ({ minima }, ceiling = 1e-10) => minima.filter(({ value }) => value <= ceiling);

describeGatePromises('Niching', 'Niching');
describeChecks('HillValley', clusterizerChecks('HillValley'));
describeChecks('Taboo', localOptimizerChecks('Taboo'));

test.each([
  [6, 40_000],
  [9, 60_000],
  [11, 60_000],
  // About one seed in eight misses a minimum here.
  [13, 100_000, 2],
])('it lists every global minimum of CEC problem %i', async (number, maxEvaluations, seed = 1) => {
  const problem = nichingProblems(1)[number - 1];
  const { minima } = await niching(problem.objective, {
    bounds: problem.bounds,
    maxEvaluations,
    seed,
  });
  expect(
    peakRatio(
      problem,
      minima.map(({ x }) => x),
    ),
  ).toBe(1);
});

test.each([1, 8])('it lists each of twelve roots once, on %i worker(s)', async (parallelism) => {
  // The roots of z¹² = 1, as two real equations.
  const residuals = ([x, y]) => {
    const [size, angle] = [Math.hypot(x, y) ** 12, 12 * Math.atan2(y, x)];
    return { residuals: [size * Math.cos(angle) - 1, size * Math.sin(angle)] };
  };
  const roots = lowest(await niching(residuals, { bounds: cube(2, -1.3, 1.5), parallelism }));
  const hours = roots.map(
    ({ x: [x, y] }) => Math.round((6 * Math.atan2(y, x)) / Math.PI + 12) % 12,
  );
  expect(hours.sort((a, b) => a - b)).toEqual([...Array(12).keys()]);
});

test('a fit whose two terms can change places has two solutions', async () => {
  const decay = ([a, k, b, m], t) => a * Math.exp(-k * t) + b * Math.exp(-m * t);
  const times = Array.from({ length: 20 }, (_, k) => k / 4);
  const fit = (x) => ({ residuals: times.map((t) => decay(x, t) - decay([1, 0.5, 2, 3], t)) });
  const solutions = lowest(await niching(fit, { bounds: cube(4, 0, 5) }));
  expect(solutions.map(({ x }) => x.map((t) => t.toFixed(3)).join()).sort()).toEqual([
    '1.000,0.500,2.000,3.000',
    '2.000,3.000,1.000,0.500',
  ]);
});

test.each(['inequalities', 'equalities'])('it lists the four minima under %s', async (kind) => {
  const { minima } = await niching(([x, y]) => -((x * y) ** 2), {
    bounds: cube(2, -2, 3),
    [kind]: [([x, y]) => x * x + y * y - 2],
  });
  const best = minima.filter(({ value }) => value < -0.99);
  expect(best.map(({ x }) => x.map((t) => t.toFixed(2)).join()).sort()).toEqual([
    '-1.00,-1.00',
    '-1.00,1.00',
    '1.00,-1.00',
    '1.00,1.00',
  ]);
});

test('a level bottom is one minimum', async () => {
  const dish = ([x, y]) => Math.max(Math.hypot(x, y) - 2, 0);
  expect((await niching(dish, { bounds: cube(2) })).minima.length).toBeLessThanOrEqual(1);
});

test.each(['Global', 'PGlobal', 'Mlsl', 'Auto'])('%s can use HillValley', async (module) => {
  const { minima } = await minimize(functions.branin, {
    bounds: [
      [-5, 10],
      [0, 15],
    ],
    optimizer: { module, clusterizer: 'HillValley' },
    seed: 1,
    maxEvaluations: 5000,
  });
  expect(minima.map(({ value }) => value.toFixed(4))).toEqual(Array(3).fill('0.3979'));
});
