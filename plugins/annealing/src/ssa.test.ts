import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { auditShubert, SHUBERT_MINIMA } from '../../../benchmarks/support/shubert-minima';
import { branin, shubert } from '../../../packages/problems/src/functions';
import { searchFrom } from '../../../test/support/local-search';
import { bowl, cube, rastrigin, recorded } from '../../../test/support/objectives';

const ssa = (objective, bounds, parameters = {}, options = {}) =>
  minimize(objective, { bounds, seed: 1, optimizer: { module: 'Ssa', ...parameters }, ...options });

function expectMinima({ minima }, minimizers) {
  expect(minima.map(({ x }) => x).sort((a, b) => a[0] - b[0])).toEqual(
    minimizers.map((x) => x.map((coordinate) => expect.closeTo(coordinate, 2))),
  );
}

const BRANIN_BOX = [
  [-5, 10],
  [0, 15],
];
const BRANIN_MINIMIZERS = [
  [-Math.PI, 12.275],
  [Math.PI, 2.275],
  [3 * Math.PI, 2.475],
];

describe('the list of minima', () => {
  test.each([
    ['by name alone', {}],
    ['by stretching alone', { g: 1, h: 1, annealer: { module: 'StretchedAnnealing', l: 5 } }],
    ['with HoS', { granularity: 1 / 16, depth: 1 }],
    ['with HeD', { granularity: 0.5, depth: 0, mu: 1e-4 }],
    ['with a local optimizer as the annealer', { annealer: 'NUnirandi' }],
  ])('holds exactly the three of Branin %s', async (_, parameters) => {
    const result = await ssa(branin, BRANIN_BOX, parameters);
    expectMinima(result, BRANIN_MINIMIZERS);
    expect(result.stopReason).toBe('converged');
  });

  test('holds at least 716 of the 722 of Shubert, none false and none doubled', async () => {
    expect(SHUBERT_MINIMA).toHaveLength(761);
    expect(SHUBERT_MINIMA.filter(({ isInterior }) => isInterior)).toHaveLength(722);
    const { minima } = await ssa(shubert, cube(2, -10, 10), {}, { maxEvaluations: 250_000 });
    const audit = auditShubert(minima);
    expect(audit.interior).toBeGreaterThanOrEqual(716);
    expect(audit).toMatchObject({ false: 0, doubled: 0 });
  });

  test.each([1, 8])(
    'is true wherever the budget ends, with parallelism %i',
    async (parallelism) => {
      for (const maxEvaluations of [4000, 5003, 9999]) {
        const result = await ssa(shubert, cube(2, -10, 10), {}, { maxEvaluations, parallelism });
        expect(result.evaluations).toBe(maxEvaluations);
        expect(result.minima.length).toBeGreaterThan(3);
        expect(auditShubert(result.minima)).toMatchObject({ false: 0, doubled: 0 });
      }
    },
  );

  test.each([
    ['on two cuts', ([x, y]) => x * x + y * y, [0, 0]],
    ['in a corner', ([x, y]) => x - y, [-5, 5]],
    ['in a sharp valley', ([x, y]) => 10 * Math.abs(x - y) + Math.abs(x + y - 1), [0.5, 0.5]],
    ['with a very flat bottom', ([x, y]) => 1 + (x - 1) ** 4 + (y - 2) ** 4, [1, 2]],
    ['beside an inflection', ([x, y]) => x ** 3 + y * y, [-5, 0]],
    ['amid a plateau', (x) => -Math.max(0, 1 - bowl(x)), [1, 1]],
    ['beside failed points', ([x, y]) => (x + y < 1 ? NaN : x * x + y * y), [0.5, 0.5]],
  ])('holds just the minimum %s', async (_, objective, minimizer) => {
    const result = await ssa(objective, cube(2), {}, { maxEvaluations: 20_000 });
    expectMinima(result, [minimizer]);
  });

  test('holds no point where a search stalled along a constraint', async () => {
    const circle = ([x, y]) => x * x + y * y - 2;
    for (const seed of [1, 2, 3, 4, 5]) {
      const options = { seed, maxEvaluations: 10_000, inequalities: [circle] };
      expectMinima(await ssa(([x, y]) => x + y, cube(2), {}, options), [[-1, -1]]);
    }
  });

  test('holds no step of a staircase', async () => {
    expectMinima(await ssa((x) => bowl(x.map(Math.floor)), cube(2)), []);
  });

  test('begins with the basin of the start', async () => {
    const options = { start: [3.1, -2.1], maxEvaluations: 300 };
    const { minima } = await ssa(rastrigin, cube(2), {}, options);
    expect(minima.map(({ x }) => x.map(Math.round))).toContainEqual([3, -2]);
  });
});

describe('the decomposition', () => {
  test('HeD searches parts of cells, and finds more than HoS on the same grid', async () => {
    const [hos, hed] = await Promise.all(
      [1, 0].map((depth) => ssa(shubert, cube(2, -3, 3), { granularity: 0.5, depth })),
    );
    const widths = ({ candidates }) => new Set(candidates.map((c) => c.upper[0] - c.lower[0]));
    expect(widths(hos)).toEqual(new Set([3]));
    expect(Math.min(...widths(hed))).toBeLessThan(1);
    expect(hed.minima.length).toBeGreaterThan(hos.minima.length);
  });

  test('a granularity that is no power of a half is refused', async () => {
    await expect(ssa(bowl, cube(2), { granularity: 0.3 })).rejects.toThrow(
      /granularity.*0\.5, 0\.25.*0\.3/,
    );
  });
});

describe('filtering again', () => {
  const refilter = (objective, points, parameters = {}, [lower, upper] = [-5, 5]) => {
    const box = { lower: [lower, lower], upper: [upper, upper] };
    const candidates = points.map((x) => ({ x, value: objective(x), ...box }));
    return ssa(objective, cube(2), parameters, { candidates });
  };

  test('gives the same minima for less, and fewer with a wider merge', async () => {
    const { candidates, evaluations } = await ssa(branin, BRANIN_BOX);
    const again = await ssa(branin, BRANIN_BOX, {}, { candidates });
    expectMinima(again, BRANIN_MINIMIZERS);
    expect(again.evaluations).toBeLessThan(evaluations);
    expect(again.candidates).toHaveLength(candidates.length);
    const merged = await ssa(branin, BRANIN_BOX, { mergeDistance: 1 }, { candidates });
    expect(merged.minima.length).toBeLessThan(3);
  });

  test.each([
    ['saddle', ([x, y]) => x * x + y * y - 2.5 * x * y],
    ['maximum', ([x, y]) => -x * x - y * y],
    ['plateau', () => 1],
  ])('does not list a %s, though its gradient vanishes', async (_, objective) => {
    const { minima } = await refilter(objective, [[0, 0]]);
    expect(minima.filter(({ x }) => Math.hypot(...x) < 4)).toEqual([]);
  });

  test.each([
    ['faceDistance', bowl, [1, 1], [1, 5], { faceDistance: 0 }],
    ['gradientTolerance', bowl, [1.01, 1], [-5, 5], { gradientTolerance: 1 }],
  ])('without settling, %s drops a candidate', async (_, objective, x, sides, lenient) => {
    const filtered = (parameters) => refilter(objective, [x], parameters, sides);
    expectMinima(await filtered({ settle: false }), []);
    expectMinima(await filtered({ settle: false, ...lenient }), [[1, 1]]);
    expectMinima(await filtered({}), [[1, 1]]);
  });
});

describe('StretchedAnnealing', () => {
  test('stops after as many fruitless runs as its patience allows', async () => {
    for (const patience of [1, 4]) {
      const objective = recorded(() => 1);
      const annealer = { module: 'StretchedAnnealing', patience, runLength: 500 };
      await ssa(objective, cube(2), { granularity: 1, annealer });
      expect(Math.floor(objective.calls.length / 1000)).toBe(1 + patience);
    }
  });

  test('converges as the local optimizer of another method', async () => {
    const result = await searchFrom([4, -3, 2], 'StretchedAnnealing', bowl, cube(3));
    expect(result.stopReason).toBe('converged');
    expect(result.value).toBeLessThan(1e-10);
  });
});
