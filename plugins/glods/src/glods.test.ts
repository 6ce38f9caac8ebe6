import { InputError, minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { enumerateMinima, glodsProblems, isSameMinimum } from '../../../packages/problems/src';
import { bowl, cube, jittery, rastrigin, recorded } from '../../../test/support/objectives';

const run = (objective, parameters = {}, options = {}) =>
  minimize(objective, {
    bounds: cube(2),
    optimizer: { module: 'Glods', ...parameters },
    maxEvaluations: 2000,
    seed: 1,
    ...options,
  });

async function pointsOf(objective, parameters, options) {
  const counter = recorded(objective);
  await run(counter, parameters, options);
  return counter.calls.map(({ x }) => x.join());
}

const himmelblau = ([x, y]) => (x * x + y - 11) ** 2 + (x + y * y - 7) ** 2;

describe('minima', () => {
  test.each([
    ['Branin'],
    ['Goldstein-Price'],
    ['McCormick'],
    ['Six-hump camel'],
    ['Dekkers-Aarts', 20000],
  ])('of %s are those of an enumeration', async (name, maxEvaluations = 4000) => {
    const problem = glodsProblems.find((candidate) => candidate.name === name);
    const { objective, bounds } = problem;
    const { minima } = await run(objective, {}, { bounds, maxEvaluations });
    const matches = enumerateMinima(problem).map(
      (known) => minima.filter(({ x }) => isSameMinimum(x, known, bounds)).length,
    );
    expect(matches).toEqual(minima.map(() => 1));
  });

  test.each([
    [{ polling: 'complete' }, 1],
    [{ searchTrigger: 'failures', searchThreshold: 1 }, 1],
    [{ acceleration: false, cache: false }, 1],
    [{ contraction: 0.3, expansion: 1.7, initialRadius: 0.2, tolerance: 1e-5 }, 1],
    ...['Uniform', 'Halton', 'LatinHypercube', 'Centers'].map((sampler) => [{ sampler }, 1]),
    ...['lowest', 'average', 'highest'].map((tieRule) => [{ level: 2, tieRule }, 8]),
    [{ level: 3 }, 1],
    [{ level: 3 }, 64],
    [{ level: 3, pollOrder: 'unordered' }, 12],
  ])("are Himmelblau's four with %j on %i workers", async (parameters, parallelism) => {
    const { minima } = await run(himmelblau, parameters, { parallelism });
    expect(minima.map(({ value }) => value < 1e-5)).toEqual([true, true, true, true]);
  });

  test('grow in number with the budget, and each is one', async () => {
    const [few, many] = await Promise.all(
      [500, 5000].map((maxEvaluations) => run(rastrigin, {}, { maxEvaluations })),
    );
    expect(few.minima.length).toBeGreaterThan(3);
    expect(many.minima.length).toBeGreaterThan(5 * few.minima.length);
    expect(new Set(many.minima.map(({ x }) => x.map(Math.round).join())).size).toBe(
      many.minima.length,
    );
    for (const t of many.minima.flatMap(({ x }) => x).filter((t) => Math.abs(t) < 5)) {
      expect(2 * (t - 1) + 20 * Math.PI * Math.sin(2 * Math.PI * t)).toBeCloseTo(0, 3);
    }
  });

  test('leave out a search that was cut short', async () => {
    expect((await run(himmelblau, {}, { maxEvaluations: 25 })).minima).toEqual([]);
  });

  test.each([
    ['a constant', () => 1, 0],
    ['a flat bottom', ([x, y]) => Math.max(1, Math.hypot(x, y)), 0],
    ['stairs', ([x, y]) => Math.floor(Math.abs(x)) + Math.floor(Math.abs(y)), 0],
    ['a well in a plain', (x) => Math.min(1, bowl(x)), 1],
    ['a minimum that rounding flattens', ([x, y]) => 1 + x ** 4 + y ** 6, 1],
    ['a curved valley', ([x, y]) => 100 * (y - x * x) ** 2 + (x - 1) ** 2, 1],
    ['a sharp valley', ([x, y]) => 3 * Math.abs(x - 2 * y) + Math.abs(x + y - 1), 1],
  ])('hold no false point on %s', async (_, objective, count) => {
    expect((await run(objective)).minima).toHaveLength(count);
  });
});

describe('the sequential run', () => {
  const start = [2.5, -2.5];
  const plain = { acceleration: false, sampleSize: 1, initialStep: 0.25 };
  const cone = ([x, y]) => Math.abs(x - start[0]) + Math.abs(y - start[1]);

  test('polls [I, −I] around the start, then at half the step', async () => {
    const points = await pointsOf(cone, plain, { start, maxEvaluations: 30 });
    expect(points.slice(2, 6)).toEqual(['3.75,-2.5', '2.5,-1.25', '1.25,-2.5', '2.5,-3.75']);
    expect(points).toContain('3.125,-2.5');
  });

  test('ends a poll at a success unless polling is complete', async () => {
    const slope = ([x, y]) => cone([x - 1.25, y]);
    const options = { start, maxEvaluations: 6 };
    expect(await pointsOf(slope, plain, options)).not.toContain('2.5,-1.25');
    expect(await pointsOf(slope, { ...plain, polling: 'complete' }, options)).toContain(
      '2.5,-1.25',
    );
  });

  test('searches after the given number of failed polls', async () => {
    const trigger = { ...plain, searchTrigger: 'failures', searchThreshold: 3 };
    const points = await pointsOf(cone, trigger, { start, maxEvaluations: 30 });
    const drawn = points.flatMap((point, i) => (/^2\.5,|,-2\.5$/.test(point) ? [] : [i]));
    expect(drawn).toEqual([1, 14, 27]);
  });

  test('stops by itself without a budget', async () => {
    const result = await run(himmelblau, {}, { maxEvaluations: undefined });
    expect(result).toMatchObject({ stopReason: 'converged', minima: { length: 4 } });
    expect(result.evaluations).toBeLessThan(5000);
  });

  test('stops when its sampler has no new point', async () => {
    class Stuck {
      createSequence() {
        return (count) => Array.from({ length: count }, () => [0.5, 0.5]);
      }
    }
    expect((await run(bowl, { sampler: Stuck })).evaluations).toBeLessThan(2000);
  });
});

test.each([1, 12])('the cache spares every repeated point on %i workers', async (parallelism) => {
  const distinct = async (cache) =>
    new Set(await pointsOf(himmelblau, { cache }, { parallelism })).size;
  expect(await distinct(true)).toBe(2000);
  expect(await distinct(false)).toBeLessThan(2000);
});

describe('in parallel', () => {
  test.each([3, 12])(
    'level one, ordered, follows the sequential path on %i',
    async (parallelism) => {
      const options = { bounds: cube(3), maxEvaluations: undefined };
      const objective = ([x, y, z]) => himmelblau([x, y]) + Math.abs(z - x);
      const [alone, counter] = [recorded(objective), recorded(objective)];
      const sequential = await run(alone, {}, options);
      const parallel = await run(
        jittery(counter, 1),
        { level: 1, pollOrder: 'ordered' },
        { ...options, parallelism, ordered: false },
      );
      expect(parallel.minima).toEqual(sequential.minima);
      const seen = new Set(counter.calls.map(({ x }) => x.join()));
      expect(alone.calls.filter(({ x }) => !seen.has(x.join()))).toEqual([]);
      expect(parallel.evaluations).toBe(counter.calls.length);
      expect(parallel.evaluations).toBeGreaterThan(sequential.evaluations);
    },
  );

  test('unordered polls follow the timing, ordered ones do not', async () => {
    const options = { parallelism: 4, ordered: false, maxEvaluations: undefined };
    const minimaUnder = async (pollOrder, timing) =>
      (await run(jittery(himmelblau, timing), { pollOrder }, options)).minima;
    expect(await minimaUnder('ordered', 1)).toEqual(await minimaUnder('ordered', 2));
    expect(await minimaUnder('unordered', 1)).not.toEqual(await minimaUnder('unordered', 2));
  });

  test('the name alone fills 64 workers, where level one cannot', async () => {
    const mostAtOnce = async (parameters) => {
      const objective = jittery(rastrigin, 1, 100);
      await run(objective, parameters, { parallelism: 64, maxEvaluations: 12_000, target: 1 });
      return objective.load.mostAtOnce;
    };
    expect(await mostAtOnce({})).toBe(64);
    expect(await mostAtOnce({ level: 1 })).toBeLessThan(16);
  });
});

test.each([
  [{ initialRadius: 0.01 }, /initialRadius is 0.01.*initialStep/],
  [{ level: 4 }, /level/],
  [{ contraction: 1 }, /contraction/],
])('%j is refused', async (parameters, message) => {
  const refusal = run(bowl, parameters);
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(message);
});

test.each([false, true])(
  'a coarse integer variable is no plateau; both integer: %s',
  async (integer) => {
    const variables = { a: { min: 0, max: 10, integer: true }, b: { min: -5, max: 5, integer } };
    const objective = ({ a, b }) => (a - 6.3) ** 2 + (b - 2) ** 2;
    const { minima } = await minimize(objective, { variables, optimizer: 'Glods', seed: 1 });
    expect(minima.map(({ x }) => x)).toEqual([{ a: 6, b: expect.closeTo(2, 4) }]);
  },
);
