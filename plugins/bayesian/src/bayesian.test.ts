import { minimize, Random } from 'globalts';
import { globalOptimizerChecks } from 'globalts/testing';
import { expect, test } from 'vitest';
import { functions } from '../../../packages/problems/src';
import { cube, jittery, recorded, timeless } from '../../../test/support/objectives';
import { GaussianProcess } from './gaussian-process';
import { Kernel } from './kernel';
import { logCumulative, logExpectedImprovement } from './normal';

const run = (objective, options) =>
  minimize(objective, { optimizer: 'Bayesian', seed: 1, ...options });

/** The logarithm of ∫ weight(t) φ(z − t) dt over t ≥ 0, by the midpoint rule. */
function logIntegral(z, weight) {
  const width = (10 + Math.max(z, 0)) / Math.max(-z, 1) / 1e4;
  let sum = 0;
  for (let t = width / 2; t < 3e4 * width; t += width)
    sum += weight(t) * Math.exp(z * t - (t * t) / 2);
  return Math.log((sum * width) / Math.sqrt(2 * Math.PI)) - (z * z) / 2;
}

test.each([-1000, -40, -3.01, -2.99, 0, 2, 5])(
  'the normal tails at %d agree with quadrature',
  (z) => {
    expect(logCumulative(z)).toBeCloseTo(
      logIntegral(z, () => 1),
      4,
    );
    expect(logExpectedImprovement(0, 1, z)).toBeCloseTo(
      logIntegral(z, (t) => t),
      4,
    );
  },
);

const random = new Random(1);
const points = Array.from({ length: 15 }, () => [random.between(-1, 1), random.integer(3)]);
const values = Float64Array.from(points, ([x, choice]) => Math.sin(3 * x) + choice ** 2);
const processAt = (logs, at = points, told = values) =>
  GaussianProcess.of(
    at,
    [{ values: told, logJacobian: 0 }],
    new Kernel(logs, [false, true]),
    Math.exp(logs[2]),
  );

test('the gradient of the likelihood agrees with differences', () => {
  const logs = [-0.5, 0.3, -4];
  const differences = logs.map(
    (log, i) =>
      (processAt(logs.with(i, log + 1e-5)).logLikelihood -
        processAt(logs.with(i, log - 1e-5)).logLikelihood) /
      2e-5,
  );
  expect([...processAt(logs).gradient()]).toEqual(
    differences.map((slope) => expect.closeTo(slope, 4)),
  );
});

test('anticipating two points leaves the variance that evaluating them would', () => {
  const logs = [-1, 0, -6];
  const process = processAt(logs);
  const [first, second, other] = [
    [0.1, 1],
    [0.3, 1],
    [0.2, 2],
  ].map((point) => process.predict(point));
  process.anticipate(first, [second, other]);
  process.anticipate(second, [other]);
  const after = processAt(
    logs,
    [...points, first.point, second.point],
    Float64Array.of(...values, 0, 0),
  );
  expect(other.share).toBeCloseTo(after.predict(other.point).share, 9);
});

const BRANIN = {
  bounds: [
    [-5, 10],
    [0, 15],
  ],
  maxEvaluations: 45,
};

test.each([1, 5])(
  'it finds the minimum of Branin in 45 evaluations, %i at a time',
  async (parallelism) => {
    const objective = recorded(functions.branin);
    const result = await run(objective, { ...BRANIN, parallelism });
    expect(result.value).toBeCloseTo(5 / (4 * Math.PI), 1);
    expect(new Set(objective.calls.map(({ x }) => x.join())).size).toBe(45);
    expect(timeless(await run(jittery(functions.branin, 1), { ...BRANIN, parallelism }))).toEqual(
      timeless(result),
    );
  },
);

test('it learns where points fail', async () => {
  const objective = ([x, y]) => (x > 1 ? NaN : (x - 0.5) ** 2 + (y - 3) ** 2);
  const { value, failures } = await run(objective, { bounds: cube(2), maxEvaluations: 50 });
  expect(value).toBeLessThan(0.01);
  // At random, 20 would fail.
  expect(failures).toBeLessThan(12);
});

test.each([
  ['an inequality', { inequalities: [([x, y]) => x * x + y * y - 2] }],
  ['an equality', { equalities: [([x, y]) => x * x + y * y - 2] }],
])('it keeps to %s', async (_, constraints) => {
  const result = await run(([x, y]) => x + y, {
    bounds: cube(2),
    maxEvaluations: 70,
    ...constraints,
  });
  expect(result).toMatchObject({ feasible: true, value: expect.closeTo(-2, 1) });
});

test('it ends by itself without a budget, and on a grid that it has exhausted', async () => {
  expect(await run(([x]) => x * x, { bounds: cube(1) })).toMatchObject({
    evaluations: 40,
    stopReason: 'maxIterations',
  });
  const variables = { n: { min: 1, max: 9, integer: true } };
  expect(await run(({ n }) => (n - 4) ** 2, { variables })).toMatchObject({
    x: { n: 4 },
    stopReason: 'exhausted',
  });
});

const checks = globalOptimizerChecks(
  { module: 'Bayesian', modelSize: 20 },
  { precision: 1e-2, budget: 100 },
);
for (const { name, run: check } of checks) test(`it ${name}`, check);
