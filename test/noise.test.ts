import { join } from 'node:path';
import { minimize, Random } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith } from './support/files';
import { bowl, cube, rastrigin, recorded } from './support/objectives';

function noisy(objective, deviation, seed = 1) {
  const random = new Random(seed, 9);
  return (x) => objective(x) + deviation * random.normal();
}

const OPTIMIZERS = ['Auto', 'Bayesian', 'Global', 'Mlsl', 'Direct', 'Glods', 'Ssa'];

test.each(OPTIMIZERS)(
  '%s reports the mean of the last calls, which all repeat x',
  async (optimizer) => {
    const objective = recorded(noisy(bowl, 1));
    const maxEvaluations = optimizer === 'Bayesian' ? 80 : 600;
    const options = { bounds: cube(2), noisy: true, optimizer, seed: 1, maxEvaluations };
    const { x, value, standardError, evaluations } = await minimize(objective, options);
    expect(objective.calls).toHaveLength(evaluations);
    expect(evaluations).toBeLessThanOrEqual(maxEvaluations);
    const atX = objective.calls.slice(
      objective.calls.findLastIndex((call) => call.x.join() !== x.join()) + 1,
    );
    const statisticsOf = (calls) => {
      const mean = calls.reduce((sum, call) => sum + call.value, 0) / calls.length;
      const squares = calls.reduce((sum, call) => sum + (call.value - mean) ** 2, 0);
      return [mean, Math.sqrt(squares / (calls.length - 1) / calls.length)];
    };
    expect(atX.slice(0, -7).map((_, k) => statisticsOf(atX.slice(k)))).toContainEqual([
      expect.closeTo(value, 10),
      expect.closeTo(standardError, 10),
    ]);
    expect(bowl(x)).toBeLessThan(1.5);
  },
);

test('the truth lies within two standard errors in about 95 runs of 100', async () => {
  let held = 0;
  for (let seed = 1; seed <= 200; seed++) {
    const options = { bounds: cube(2), noisy: true, seed, maxEvaluations: 300 };
    const { x, value, standardError } = await minimize(noisy(bowl, 2, seed), options);
    if (Math.abs(value - bowl(x)) <= 2 * standardError) held++;
  }
  expect(held).toBeGreaterThanOrEqual(180);
  expect(held).toBeLessThanOrEqual(197);
});

test('regression locates a smooth minimum far below the noise', async () => {
  const options = { bounds: cube(3), noisy: true, seed: 1, maxEvaluations: 3000 };
  expect(bowl((await minimize(noisy(bowl, 0.1), options)).x)).toBeLessThan(5e-4);
});

test('whole numbers are repeated, and outputs and limits are judged by their means', async () => {
  const random = new Random(1);
  const simulate = ({ stock }) => ({
    profit: 100 - stock + random.normal(),
    service: stock + 0.3 * random.normal(),
  });
  const result = await minimize(simulate, {
    variables: { stock: { min: 0, max: 60, integer: true } },
    goal: 'profit',
    maximize: true,
    constraints: { service: { min: 20.5 } },
    noisy: true,
    seed: 1,
    maxEvaluations: 600,
  });
  expect(result).toMatchObject({
    x: { stock: 21 },
    feasible: true,
    outputs: { profit: result.value },
  });
  expect(Math.abs(result.value - 79)).toBeLessThan(3 * result.standardError);
});

test('one lucky value does not meet a target, and an estimate does', async () => {
  const options = { bounds: cube(2), noisy: true, seed: 1, maxEvaluations: 1000 };
  const missed = await minimize(noisy(bowl, 1), { ...options, target: -1.5 });
  const met = await minimize(noisy(bowl, 1), { ...options, target: 1 });
  expect([missed.stopReason, met.stopReason]).toEqual(['maxEvaluations', 'target']);
  expect(met.value).toBeLessThanOrEqual(1);
  expect(met.standardError).toBeGreaterThan(0);
});

test('a run that is cut off before any repeat says that its value is lucky', async () => {
  const controller = new AbortController();
  const objective = recorded((x) => (objective.calls.length === 30 && controller.abort(), bowl(x)));
  const options = {
    bounds: cube(2),
    noisy: true,
    seed: 1,
    maxEvaluations: 1000,
    signal: controller.signal,
  };
  const { warnings, standardError } = await minimize(objective, options);
  expect(standardError).toBeUndefined();
  expect(warnings.join()).toContain('probably too good');
});

test('a finished noisy run is replayed to the same estimate', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  const objective = recorded(noisy(bowl, 1));
  const options = {
    bounds: cube(2),
    noisy: true,
    seed: 1,
    maxEvaluations: 400,
    parallelism: 3,
    journal,
  };
  const { x, value, standardError, evaluations } = await minimize(objective, options);
  expect(await minimize(objective, options)).toMatchObject({ x, value, standardError });
  expect(objective.calls).toHaveLength(evaluations);
});

const warnsOfNoise = ({ warnings }) => warnings.some((warning) => warning.includes('noisy: true'));

test.each([
  ['Auto', 60],
  ['Auto', 2000],
  ['Global', 5000],
  ['Mlsl', 5000],
])(
  'without the option, %s warns of noise within %i evaluations',
  async (optimizer, maxEvaluations) => {
    const options = { bounds: cube(3), optimizer, seed: 1, maxEvaluations };
    expect(warnsOfNoise(await minimize(noisy(bowl, 0.5), options))).toBe(true);
  },
);

test('noise on a grid is noticed although the cache hides it', async () => {
  const range = { min: 0, max: 99, integer: true };
  const cost = ({ low, high }) => ((low - 30) ** 2 + (high - 60) ** 2) / 50;
  const options = { variables: { low: range, high: range }, seed: 1, maxEvaluations: 400 };
  expect(warnsOfNoise(await minimize(noisy(cost, 5), options))).toBe(true);
  expect(warnsOfNoise(await minimize(cost, options))).toBe(false);
});

test.each([
  ['ripples', rastrigin],
  ['a cusp', (x) => bowl(x) ** 0.25],
  ['terraces', (x) => Math.floor(4 * bowl(x))],
  ['a cliff at the minimum', (x) => bowl(x) + (x[0] > 0.5 ? 9 : 0)],
  ['six digits', (x) => Number((1 + bowl(x)).toPrecision(6))],
])('a function with %s is not taken for noisy', async (_, objective) => {
  for (const optimizer of ['Auto', 'Global'])
    expect(
      warnsOfNoise(
        await minimize(objective, { bounds: cube(3), optimizer, seed: 1, maxEvaluations: 4000 }),
      ),
    ).toBe(false);
});

test('noisy and cache together are refused', async () => {
  await expect(minimize(bowl, { bounds: cube(2), noisy: true, cache: true })).rejects.toThrow(
    'freeze',
  );
});
