import { InputError, minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { bowl, cube, jittery, rastrigin, recorded } from '../../../test/support/objectives';

const himmelblau = ([x, y]) => (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2;
const HIMMELBLAU_MINIMIZERS = ['-2.81 3.13', '-3.78 -3.28', '3.00 2.00', '3.58 -1.85'];
const places = ({ minima }) => minima.map(({ x }) => x.map((t) => t.toFixed(2)).join(' ')).sort();

const run = (objective, parameters = {}, options = {}) =>
  minimize(objective, {
    bounds: cube(2),
    seed: 1,
    optimizer: { module: 'Mlsl', ...parameters },
    ...options,
  });

describe('minima', () => {
  test.each([
    { module: 'Mlsl' },
    { module: 'Mlsl', sampler: 'Sobol', subregions: 3 },
    { module: 'Mlsl', localOptimizer: 'NelderMead' },
    { module: 'Mlsl', clusterizer: 'SingleLinkage' },
    { module: 'Mlsl', clusterizer: 'SingleLinkage', searchOrder: 'lowestFirst' },
    { module: 'Global', clusterizer: 'MultiLevelLinkage', patience: 5 },
    { module: 'PGlobal', clusterizer: 'MultiLevelLinkage', patience: 5 },
  ])("are Himmelblau's four, each once, with %j", async (optimizer) => {
    const result = await run(himmelblau, optimizer);
    expect(result.stopReason).toBe('converged');
    expect(places(result)).toEqual(HIMMELBLAU_MINIMIZERS);
  });

  test('include the high ones if no sample is cut off', async () => {
    const result = await run(
      rastrigin,
      { gamma: 1 },
      { bounds: cube(2, -1.4, 3.4), maxEvaluations: 10_000 },
    );
    const cells = result.minima.map(({ x }) => x.map((t) => Math.round(t) + 1).join());
    expect(cells).toHaveLength(25);
    expect(new Set(cells).size).toBe(25);
  });

  test.each([{}, { maxEvaluations: 3000 }, { maxEvaluations: 3000, parallelism: 16 }])(
    'include one on high ground unless a share is named, given %j',
    async (options) => {
      const tilted = ([x, y]) => (x * x - 9) ** 2 + 12 * x + y * y;
      expect((await run(tilted, {}, options)).minima.map(({ x }) => Math.sign(x[0]))).toEqual([
        -1, 1,
      ]);
      expect((await run(tilted, { gamma: 0.2 }, options)).minima).toHaveLength(1);
    },
  );

  test('leave out searches that were cut short', async () => {
    const byBudget = await run(himmelblau, { N: 50 }, { maxEvaluations: 55 });
    const byAllowance = await run(himmelblau, { localOptimizer: { maxFunctionEvaluations: 4 } });
    for (const { localSearches, minima } of [byBudget, byAllowance]) {
      expect(localSearches).toBeGreaterThan(0);
      expect(minima).toEqual([]);
    }
  });

  test('leave out a plateau, though it is searched first', async () => {
    const result = await run((x) => Math.min(bowl(x), 2), { gamma: 1 });
    expect(result.localSearches).toBeGreaterThan(20);
    expect(places(result)).toEqual(['1.00 1.00']);
  });

  test('are one point of a constant function', async () => {
    expect((await run(() => 7)).minima).toHaveLength(1);
  });
});

describe('a run ends', () => {
  test('at the first iteration that satisfies the Bayesian rule', async () => {
    // Four minima need s(s − 1) ≥ 200·4·5, so 64 reduced samples: 7 iterations that keep 10.
    const lines = [];
    const logger = { debug: (line) => lines.push(line), info() {}, warn() {} };
    await run(himmelblau, { N: 100, gamma: 0.1 }, { logger });
    expect(lines.filter((line) => line.startsWith('Iteration'))).toHaveLength(7);
  });

  test('after the same work on one worker and on many', async () => {
    const [one, many] = await Promise.all(
      [1, 16].map((parallelism) =>
        run(himmelblau, { subregions: 4, localOptimizer: 'NelderMead' }, { parallelism }),
      ),
    );
    expect(many).toMatchObject({
      evaluations: one.evaluations,
      localSearches: one.localSearches,
      value: one.value,
    });
  });

  test.each([
    ['auto', undefined, 'converged'],
    ['auto', 3000, 'maxEvaluations'],
    ['bayesian', 3000, 'converged'],
    ['none', undefined, 'maxIterations'],
  ])('with the rule %s and the budget %s as %s', async (stopRule, maxEvaluations, stopReason) => {
    const result = await run(bowl, { stopRule, maxNumberOfIterations: 100 }, { maxEvaluations });
    expect(result.stopReason).toBe(stopReason);
  });

  test('not while the target is unmet', async () => {
    const needle = (x) => (Math.hypot(x[0] + 4, x[1] + 4) < 0.1 ? -1 : bowl(x));
    expect((await run(needle)).value).toBeGreaterThan(-1);
    expect((await run(needle, {}, { target: -1 })).stopReason).toBe('target');
  });

  test('not before some sample has succeeded', async () => {
    const objective = recorded((x) => (objective.calls.length <= 1000 ? NaN : bowl(x)));
    expect(places(await run(objective))).toEqual(['1.00 1.00']);
  });

  test('without a budget also where minima never run out', async () => {
    const ripples = ([x, y]) => Math.sin(40 * x) + Math.sin(40 * y);
    const result = await run(ripples, { N: 20, gamma: 1 });
    expect(result.stopReason).toBe('maxIterations');
  });
});

test("the user's start gets a search, even beside lower samples", async () => {
  const dimpled = (x) => bowl(x) - 10 * Math.exp(-100 * ((x[0] + 4) ** 2 + (x[1] + 4) ** 2));
  const localOptimizer = { module: 'NelderMead', initStepLength: 0.001 };
  const result = await run(dimpled, { localOptimizer }, { start: [-4.02, -4.02] });
  expect(result.minima.map(({ x }) => x.map(Math.round))).toEqual([
    [1, 1],
    [-4, -4],
  ]);
});

test('a known plateau gets no further searches from a larger budget', async () => {
  const [small, large] = await Promise.all(
    [3000, 30_000].map((maxEvaluations) => run(() => 7, {}, { maxEvaluations })),
  );
  expect(large.localSearches).toBe(small.localSearches);
});

test('an iteration that is smaller than the parallelism still fills the workers', async () => {
  const objective = jittery(rastrigin, 1, 5);
  await run(objective, { N: 5 }, { parallelism: 32, maxEvaluations: 600 });
  expect(objective.load.mostAtOnce).toBe(32);
});

test.each([{ gamma: 0 }, { subregions: 0 }, { stopRule: 'never' }, { clusterizer: { sigma: 0 } }])(
  '%j is refused',
  async (parameters) => {
    await expect(run(bowl, parameters)).rejects.toThrow(InputError);
  },
);

test.each([1, 2, 3])(
  'a bowl that is printed with six digits has one minimum, seed %i',
  async (seed) => {
    const printed = ([x, y]) => Number(((x - 1) ** 2 + 3 * (y - 2) ** 2 + 10).toPrecision(6));
    const { minima } = await minimize(printed, {
      bounds: cube(2),
      optimizer: 'Mlsl',
      seed,
      maxEvaluations: 5000,
    });
    expect(minima.map(({ value }) => value)).toEqual([10]);
  },
);
