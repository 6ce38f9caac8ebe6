import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';

const listOf = (n, f) => Array.from({ length: n }, (_, k) => f(k));
const sum = (list, f = (v) => v) => list.reduce((total, v, i) => total + f(v, i), 0);
const box = (n, min, max) => listOf(n, () => [min, max]);
const running = (list) => list.map((_, i) => sum(list.slice(0, i + 1)));
const SEEDS = [1, 2, 3];

describe('many variables', () => {
  test('150 ordered variables reach the isotonic regression', async () => {
    const wanted = listOf(150, (k) => k / 50 + Math.sin(k * k));
    // Pooling adjacent violators gives the exact answer.
    const pools = [];
    for (const value of wanted) {
      pools.push([value]);
      const mean = (k) => sum(pools.at(k)) / pools.at(k).length;
      while (pools.length > 1 && mean(-2) > mean(-1)) pools.push(pools.splice(-2).flat());
    }
    const least = sum(pools, (pool) => sum(pool, (v) => (v - sum(pool) / pool.length) ** 2));

    const result = await minimize(
      (x) => ({
        value: sum(x, (v, i) => (v - wanted[i]) ** 2),
        inequalities: x.slice(1).map((v, i) => x[i] - v),
      }),
      { bounds: box(150, -3, 6), maxEvaluations: 2500, target: least * (1 + 1e-5), seed: 1 },
    );
    expect(result).toMatchObject({ feasible: true, stopReason: 'target' });
  });

  test('a chain of 120 nonlinear equalities is met', async () => {
    const result = await minimize(
      (x) => ({
        value: (x[0] - 0.5) ** 2,
        equalities: x.slice(1).map((v, i) => v - 0.5 * Math.sin(x[i]) - 0.1 * Math.cos(i)),
      }),
      { bounds: box(121, -2, 2), maxEvaluations: 3000, target: 1e-8, seed: 1 },
    );
    expect(result).toMatchObject({ feasible: true, stopReason: 'target' });
  });

  test.each(SEEDS)('5 of 100 are found with 300 evaluations, seed %i', async (seed) => {
    const objective = (x) => sum([7, 23, 48, 49, 90], (axis) => (x[axis] - Math.cos(axis)) ** 2);
    const { value } = await minimize(objective, {
      bounds: box(100, -3, 3),
      maxEvaluations: 300,
      seed,
    });
    expect(value).toBeLessThan(1e-6);
  });

  test('a huge effect of one variable does not hide the others', async () => {
    const objective = (x) =>
      Math.expm1(20 * x[4] ** 2) + sum(x, (v, i) => (v - Math.cos(i)) ** 2 * (i !== 4));
    const options = { bounds: box(30, -3, 3), maxEvaluations: 3000, target: 1e-6, seed: 1 };
    expect((await minimize(objective, options)).stopReason).toBe('target');
  });

  test('rings about the minimum are crossed with most seeds', async () => {
    const objective = (x) => {
      const radius = Math.hypot(...x.map((v, i) => v - 3 * Math.sin(2 * i)));
      return radius + 0.8 * (1 - Math.cos(2 * radius));
    };
    const options = { bounds: box(40, -10, 10), maxEvaluations: 16000, target: 0.01 };
    let solved = 0;
    for (let seed = 1; seed <= 6; seed++)
      solved += (await minimize(objective, { ...options, seed })).value <= options.target;
    expect(solved).toBeGreaterThanOrEqual(5);
  });
});

describe.each(SEEDS)('limits that count or jump, seed %i', (seed) => {
  test('at most two of nine ingredients are the two largest', async () => {
    const wanted = [0.3, 0.1, 0.8, 0.45, 0.2, 0.6, 0.9, 0.5, 0.35];
    const least = sum(wanted, (v) => (v < 0.8 ? v * v : 0));
    const result = await minimize((x) => sum(x, (v, i) => (v - wanted[i]) ** 2), {
      bounds: box(9, 0, 1),
      inequalities: [(x) => x.filter((v) => v > 0).length - 2],
      maxEvaluations: 2500,
      target: least + 1e-4,
      seed,
    });
    expect(result).toMatchObject({ feasible: true, stopReason: 'target' });
  });

  test('a load is split into the cheapest whole crates', async () => {
    const cost = (x) => sum(x, (v, i) => (3 + i) * Math.ceil(v / 5) + (v - 9) ** 2 / 200);
    let least = Infinity;
    for (let a = 0; a <= 18; a += 0.5)
      for (let b = 0; b <= 18; b += 0.5)
        if (Math.abs(32 - a - b - 9) <= 9) least = Math.min(least, cost([a, b, 32 - a - b]));
    const result = await minimize(cost, {
      bounds: box(3, 0, 18),
      equalities: [(x) => sum(x) - 32],
      maxEvaluations: 2500,
      target: least + 0.01,
      seed,
    });
    expect(result).toMatchObject({ feasible: true, stopReason: 'target' });
  });
});

test.each(SEEDS)('a slanting valley in whole numbers is solved, seed %i', async (seed) => {
  const answer = [2, 5, 0, 7, 3, 9, 0.4, -2.1];
  const variables = Object.fromEntries(
    listOf(8, (i) => [`v${i}`, i < 6 ? { min: 0, max: 10, integer: true } : { min: -5, max: 5 }]),
  );
  const objective = (x) =>
    sum(running(Object.values(x).map((v, i) => v - answer[i])), (v, i) => 3 ** i * v * v);
  const { x } = await minimize(objective, { variables, maxEvaluations: 900, target: 1e-6, seed });
  Object.values(x).forEach((v, i) => expect(v).toBeCloseTo(answer[i], 2));
});

test.each([
  ['stepped', (x) => sum(x, (v) => Math.round(1e7 * (v - 0.3) ** 2) % 97)],
  ['steep', (x) => sum(x, (v) => v * v + Math.sin(1e9 * v))],
])('a %s function is not called noisy', async (_, objective) => {
  const { warnings } = await minimize(objective, {
    bounds: box(3, -1, 1),
    maxEvaluations: 2000,
    seed: 1,
  });
  expect(warnings.join()).not.toMatch(/nois/);
});

test('a search that never ends does not starve the others', async () => {
  // The centre lies on the wall of a long, creased valley, and the minimum in another basin.
  const valley = (x) => 5 + sum(x.slice(1), (v, i) => 30 * Math.abs(v - Math.sin(3 * x[i]) / 2));
  const objective = (x) => Math.min(valley(x) + x[0], 8 * sum(x, (v) => (v + 1.5) ** 2));
  const options = { bounds: box(5, -2, 2), maxEvaluations: 5000, target: 1e-6 };
  for (const seed of SEEDS)
    expect((await minimize(objective, { ...options, seed })).stopReason).toBe('target');
});

test.each([
  ['DifferentialEvolution', 1e-6],
  ['Dds', 0.05],
  ['Logarithmic', 1e-6],
])('%s descends in a portfolio of its own', async (localOptimizer, target) => {
  const result = await minimize((x) => sum(x, (v, i) => (i + 1) * (v - 0.7) ** 2), {
    bounds: box(4, 0, 5),
    optimizer: { module: 'Portfolio', members: [{ localOptimizer }] },
    maxEvaluations: 8000,
    target,
    seed: 1,
  });
  expect(result.stopReason).toBe('target');
});

describe('a limit that does not bind', () => {
  const answer = [1.3, -0.7, 2.1, 0.4];
  const turned = (x) => x.map((v, i) => v - answer[i] - 0.5 * sum(x, (w, k) => w - answer[k]));
  const options = { bounds: box(4, -5, 5), inequalities: [(x) => sum(x, (v) => v) - 4] };

  test.each([
    ['a sharp ridge', (z) => z[0] ** 2 + 100 * Math.hypot(...z.slice(1))],
    ['a very narrow valley', (z) => sum(z, (v, i) => 100 ** i * v * v)],
  ])('does not keep it from the end of %s', async (_, shape) => {
    for (const seed of SEEDS) {
      const terms = { ...options, seed, maxEvaluations: 1500 };
      const { value, minima } = await minimize((x) => 100 + shape(turned(x)), terms);
      expect(value).toBeCloseTo(100, 4);
      for (const { x } of minima) expect(x).toEqual(answer.map((v) => expect.closeTo(v, 2)));
    }
  });

  test('at first, does not hide a lower minimum on it', async () => {
    const wells = ([x, y]) => Math.min(1 + (x - 0.5) ** 2 + y * y, (x - 4) ** 2 + (y - 4) ** 2 - 6);
    const terms = { bounds: box(2, -5, 5), inequalities: [([x, y]) => x + y - 6] };
    const { minima } = await minimize(wells, { ...terms, seed: 1, maxEvaluations: 400 });
    expect(minima.map(({ value }) => value)).toEqual([-4, 1].map((v) => expect.closeTo(v, 5)));
  });
});
