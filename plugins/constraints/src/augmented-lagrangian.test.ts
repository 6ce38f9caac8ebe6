import { join } from 'node:path';
import { AugmentedLagrangian, minimize, withPenalty } from 'globalts';
import { expect, test } from 'vitest';
import { CONSTRAINED_PROBLEMS } from '../../../packages/problems/src';
import { folderWith } from '../../../test/support/files';
import { bowl, cube, jittery, recorded, timeless } from '../../../test/support/objectives';

test.each(CONSTRAINED_PROBLEMS)(
  '$name ends feasible at its published minimum',
  async ({ objective, bounds, inequalities = [], equalities = [], minimum }) => {
    const target = minimum + 1e-5 * Math.abs(minimum);
    const { x, value } = await minimize(objective, {
      bounds,
      inequalities,
      equalities,
      seed: 1,
      target,
      maxEvaluations: 30_000,
    });
    expect(value / minimum).toBeCloseTo(1, 4);
    expect(inequalities.filter((g) => g(x) > 0)).toEqual([]);
    expect(equalities.filter((h) => Math.abs(h(x)) > 1e-6)).toEqual([]);
  },
);

// The lowest point of a + b on the circle of radius 2 with b ≥ -1 is (-√3, -1).
const arc = (objectiveScale = 1, constraintScale = 1) => ({
  objective: ([a, b]) => objectiveScale * (a + b),
  options: {
    bounds: cube(2),
    seed: 1,
    equalities: [([a, b]) => constraintScale * (a * a + b * b - 4)],
    inequalities: [([, b]) => (-1 - b) / constraintScale],
  },
});
const CORNER = [expect.closeTo(-Math.sqrt(3), 4), expect.closeTo(-1, 4)];

test.each([
  [1e12, 1e-12],
  [1e-12, 1e12],
  [1e9, 1e9],
])('the scales %d and %d do not matter', async (...scales) => {
  const { objective, options } = arc(...scales);
  expect(await minimize(objective, { ...options, maxEvaluations: 2000 })).toMatchObject({
    feasible: true,
    x: CORNER,
  });
});

test.each(['Auto', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa'])(
  '%s ends on an equality, within its budget and at any timing',
  async (optimizer) => {
    const { objective, options } = arc();
    const counted = recorded(objective);
    const terms = { ...options, optimizer, maxEvaluations: 4000, parallelism: 3 };
    const result = await minimize(counted, terms);
    expect(result).toMatchObject({ feasible: true, x: CORNER, evaluations: counted.calls.length });
    expect(result.evaluations).toBeLessThanOrEqual(4000);
    expect(result.minima[0].x).toEqual(CORNER);
    expect(timeless(await minimize(jittery(objective, 1), terms))).toEqual(timeless(result));
  },
);

test('constraints that contradict each other give the least violation', async () => {
  const result = await minimize(bowl, {
    bounds: cube(2),
    seed: 1,
    maxEvaluations: 3000,
    inequalities: [([a]) => 3 - a, ([a]) => a - 2],
  });
  expect(result).toMatchObject({ feasible: false, violation: expect.closeTo(1, 6), minima: [] });
});

const onSphere = {
  bounds: cube(5, -2, 2.3),
  equalities: [(x) => x.reduce((sum, t) => sum + t * t, -1)],
  seed: 1,
};
const slope = (x) => x.reduce((sum, t, i) => sum + (i + 1) * t, 0);

test.each(['Direct', 'Glods'])(
  '%s reaches a feasible target without a budget',
  async (optimizer) => {
    const result = await minimize(slope, { ...onSphere, optimizer, target: 1e-4 - Math.sqrt(55) });
    expect(result.stopReason).toBe('target');
    expect(result.evaluations).toBeLessThan(3000);
  },
);

test('it can be wrapped around an objective', async () => {
  const { bounds, equalities } = onSphere;
  const wrapped = withPenalty(slope, { equalities }, new AugmentedLagrangian());
  const optimizer = { module: 'Direct', penalty: 'Barrier' };
  const result = await minimize(wrapped, { bounds, optimizer, seed: 1, maxEvaluations: 2000 });
  expect(result).toMatchObject({ value: expect.closeTo(-Math.sqrt(55), 4), feasible: true });
});

test.each([
  ['a start', { bounds: cube(2), start: [0.1, 0.2], maxEvaluations: 300 }],
  ['the only evaluation', { bounds: cube(2), start: [0.1, 0.2], maxEvaluations: 1 }],
  [
    'the only point',
    {
      bounds: [
        [0.1, 0.1],
        [0.2, 0.2],
      ],
    },
  ],
])('%s is feasible although rounding misses the equality', async (_, options) => {
  const equalities = [([x, y]) => x + y - 0.3];
  const result = await minimize(([x]) => (x === 0.1 ? -5 : x * x), {
    ...options,
    equalities,
    seed: 1,
  });
  expect(result).toMatchObject({ x: [0.1, 0.2], value: -5, feasible: true });
});

test.each([1, 2, 3])(
  'an equality that spans many decades is met closely, seed %i',
  async (seed) => {
    const range = { min: 1e-9, max: 10, log: true };
    const equalities = [({ a, b }) => a * b - 1e-14];
    const options = { variables: { a: range, b: range }, equalities, seed, maxEvaluations: 2000 };
    const { x, value, equalityTolerances } = await minimize(({ a, b }) => a + b, options);
    expect(value / 2e-7).toBeCloseTo(1, 3);
    expect(Math.abs(equalities[0](x))).toBeLessThanOrEqual(equalityTolerances[0]);
  },
);

const OPTIMIZERS = ['Auto', 'Global', 'Mlsl', 'Direct', 'Glods', 'Ssa'];

test.each(OPTIMIZERS)('%s lists the one minimum of a convex problem', async (optimizer) => {
  const options = { bounds: cube(2), equalities: [([x, y]) => x + y - 4], optimizer, seed: 2 };
  const { minima } = await minimize(bowl, options);
  expect(minima.map(({ x }) => x)).toEqual([[expect.closeTo(2, 3), expect.closeTo(2, 3)]]);
});

test.each(OPTIMIZERS)('with an integer, %s lists only true minima', async (optimizer) => {
  for (const seed of [1, 2, 3]) {
    const { minima } = await minimize(({ a, b }) => (a - 6.3) ** 2 + (b - 2) ** 2, {
      variables: { a: { min: 0, max: 10, integer: true }, b: { min: -5, max: 5 } },
      inequalities: [({ a, b }) => a + b - 5.5],
      optimizer,
      seed,
      // Auto fits a Gaussian process to such a problem, which takes milliseconds a point.
      maxEvaluations: optimizer === 'Auto' ? 200 : 1500,
    });
    expect(minima.length).toBeGreaterThan(0);
    for (const { x, label } of minima)
      if (!label) expect(x.b).toBeCloseTo(Math.min(2, 5.5 - x.a), 3);
  }
});

test.each([1, 3])(
  'a run continues under larger budgets at parallelism %i, and wastes no record',
  async (parallelism) => {
    const warnings = [];
    const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
    const options = {
      ...onSphere,
      optimizer: 'Global',
      parallelism,
      logger,
      journal: join(folderWith(), 'run.jsonl'),
    };
    const objective = recorded(slope);
    for (const maxEvaluations of [200, 400, 800, 800]) {
      await minimize(objective, { ...options, maxEvaluations });
      expect(objective.calls).toHaveLength(maxEvaluations);
    }
    expect(warnings).toEqual([]);
  },
);

test('an evaluator that leaves out the constraints is refused', async () => {
  class Forgetful {
    workers = 1;
    evaluate(x) {
      return slope(x);
    }
  }
  await expect(
    minimize(slope, { ...onSphere, optimizer: { evaluator: Forgetful } }),
  ).rejects.toThrow('must return the constraints');
});

test.each([
  ['an exponential', ([x, y]) => Math.exp(10 * x) + y - 3, 10],
  ['a power in a wide box', ([x, y]) => x ** 4 + y - 30, 1e4],
])('%s, huge in most of the box, is still held to its tolerance', async (_, h, width) => {
  for (const seed of [1, 2, 3]) {
    const options = {
      bounds: [
        [0, width],
        [-5, 5],
      ],
      equalities: [h],
      seed,
      maxEvaluations: 3000,
    };
    const { x, feasible } = await minimize(bowl, options);
    expect([feasible, Math.abs(h(x)) <= 1e-6]).toEqual([true, true]);
  }
});

test('an equality that rounding keeps from 0 is met as closely as it can be', async () => {
  const h = ([x, y]) => 1e15 * (x * x + y * y - 2) + 0.05;
  const result = await minimize(slope, {
    bounds: cube(2),
    equalities: [h],
    seed: 1,
    maxEvaluations: 1000,
  });
  expect(result).toMatchObject({ feasible: true, value: expect.closeTo(-Math.sqrt(10), 6) });
  expect(Math.abs(h(result.x))).toBeLessThanOrEqual(result.equalityTolerances[0]);
  expect(result.equalityTolerances[0] / 1e15).toBeLessThan(1e-11);
});
