import fc from 'fast-check';
import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import {
  JONES_PROBLEMS,
  jonesCost,
  VTDIRECT_PROBLEMS,
  vtdirectCost,
} from '../../../benchmarks/support/direct-problems';
import {
  bowl,
  cube,
  jittery,
  rastrigin,
  recorded,
  timeless,
} from '../../../test/support/objectives';

const direct = (objective, bounds, parameters = {}, options = {}) =>
  minimize(objective, {
    bounds,
    optimizer: { module: 'Direct', ...parameters },
    seed: 1,
    ...options,
  });

async function callsOf(objective, ...rest) {
  const counted = recorded(objective);
  await direct(counted, ...rest);
  return counted.calls;
}

const branin = JONES_PROBLEMS.find(({ name }) => name === 'Branin');
/** Without symmetry, so that rounding settles no tie. */
const waves = (phase) => (x) =>
  x.reduce((sum, t, i) => sum + Math.sin((7 + i) * t + phase * (i + 1) + x[0]) + t / (i + 2), 1);

/** DIRECT on the unit cube straight from its definition, with no heap and no hull. */
function plainDirect(objective, n, { maxIterations, epsilon, selection, locallyBiased }) {
  const boxAt = (center) => ({ center, value: objective(center), cuts: center.map(() => 0) });
  const sizeOf = ({ cuts }) =>
    locallyBiased ? 3 ** -Math.min(...cuts) : Math.hypot(...cuts.toSorted().map((k) => 3 ** -k));
  const boxes = [boxAt(Array(n).fill(0.5))];
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const dots = boxes.map((box) => ({ box, size: sizeOf(box), value: box.value }));
    const lowest = Math.min(...dots.map(({ value }) => value));
    const selected = dots.filter(({ size, value }) => {
      if (dots.some((other) => other.size === size && other.value < value)) return false;
      const slopes = (others) => others.map((other) => (other.value - value) / (other.size - size));
      const most = Math.min(...slopes(dots.filter((other) => other.size > size)));
      const least = Math.max(...slopes(dots.filter((other) => other.size < size)));
      const promises = value - most * size <= lowest - epsilon * Math.abs(lowest);
      return selection === 'aggressive' || (most > 0 && least <= most && promises);
    });
    for (const { box } of selected) {
      const fewest = Math.min(...box.cuts);
      const neighbours = (axis) =>
        [-1, 1].map((side) =>
          boxAt(box.center.with(axis, box.center[axis] + side / 3 ** (fewest + 1))),
        );
      const lower = ({ pair }) => Math.min(pair[0].value, pair[1].value);
      const pairs = box.cuts.flatMap((k, axis) =>
        k > fewest ? [] : { axis, pair: neighbours(axis) },
      );
      for (const { axis, pair } of pairs.sort((a, b) => lower(a) - lower(b))) {
        box.cuts[axis]++;
        boxes.push(...pair.map((neighbour) => ({ ...neighbour, cuts: [...box.cuts] })));
      }
    }
  }
  return boxes.map(({ value }) => value);
}

describe('the points', () => {
  test('are those of the definition, with whole or limited columns', async () => {
    const variants = fc.record({
      maxIterations: fc.integer({ min: 1, max: 9 }),
      epsilon: fc.constantFrom(0, 1e-4, 0.05),
      selection: fc.constantFrom('hull', 'aggressive'),
      locallyBiased: fc.boolean(),
      limitColumns: fc.boolean(),
    });
    const phases = fc.integer({ min: 1, max: 1000 });
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 4 }),
        phases,
        variants,
        async (n, phase, variant) => {
          const calls = await callsOf(waves(phase), cube(n, 0, 1), variant);
          const expected = plainDirect(waves(phase), n, variant).sort((a, b) => a - b);
          expect(calls.map(({ value }) => value).sort((a, b) => a - b)).toEqual(
            expected.map((value) => expect.closeTo(value, 11)),
          );
        },
      ),
      { numRuns: 60 },
    );
  });

  test.each(JONES_PROBLEMS)('solve $name in no more than the published number', async (problem) => {
    expect(await jonesCost(problem, {})).toBeLessThanOrEqual(problem.original);
    expect(await jonesCost(problem, { locallyBiased: true })).toBe(problem.biased);
  });

  test('number as in Table 4.2 on the quartic', async () => {
    const quartic = VTDIRECT_PROBLEMS[1];
    expect(await vtdirectCost(quartic, 1e-3)).toBe('57 / 563');
    expect(await vtdirectCost(quartic, 1e-7)).toBe('57 / 637');
  });

  test('of equal value are taken in lexicographic order', async () => {
    const calls = await callsOf(() => 1, [[0, 18]], { maxIterations: 4 });
    expect(calls.map(({ x }) => Math.round(x[0]))).toEqual([9, 3, 15, 1, 5, 7, 11, 13, 17]);
  });

  test('are the same with limited columns in a long run full of ties', async () => {
    const terraces = (x) => Math.round(rastrigin(x));
    const run = (limitColumns) =>
      callsOf(terraces, cube(3), { maxIterations: 300, subdomains: 2, limitColumns });
    expect(await run(true)).toEqual(await run(false));
  });

  test('never repeat, and fill the budget, after boxes have reached round-off size', async () => {
    const kink = ([x]) => Math.abs(x - 0.3);
    const calls = await callsOf(kink, cube(1, -1, 1), {}, { maxEvaluations: 20_000 });
    expect(new Set(calls.map(({ x }) => x[0])).size).toBe(20_000);
    expect(Math.min(...calls.map(({ value }) => value))).toBeLessThan(1e-15);
  });

  test('reach an island in a box where nearly all fail', async () => {
    const island = (x) => (Math.hypot(x[0] - 1.2, x[1] - 1.2) < 0.4 ? bowl(x) : NaN);
    expect((await direct(island, cube(2))).value).toBeLessThan(1e-8);
  });
});

describe('workers', () => {
  test.each([
    {},
    { binSize: 4, subdomains: 6, bestBoxes: 3, minSeparation: 0.1 },
    { localOptimizer: 'NUnirandi', bestBoxes: 3, minSeparation: 0.1 },
  ])('do not change the result, given %j', async (parameters) => {
    for (const maxEvaluations of [53, 777]) {
      const run = async (objective, options) =>
        timeless(await direct(objective, cube(3), parameters, { maxEvaluations, ...options }));
      const alone = await run(rastrigin, {});
      expect(alone.evaluations).toBe(maxEvaluations);
      for (const options of [
        { parallelism: 2 },
        { parallelism: 7, ordered: false },
        { parallelism: 64 },
      ]) {
        expect(await run(jittery(rastrigin, 1), options)).toEqual(alone);
      }
    }
  });

  test.each([undefined, 1, 5])('get a whole iteration at once, in bins of %s', async (binSize) => {
    const objective = jittery(bowl, 1, 30);
    await direct(objective, cube(10), { maxIterations: 1, binSize }, { parallelism: 64 });
    expect(objective.load.mostAtOnce).toBe(20);
  });
});

describe('the run stops', () => {
  // Around a minimum at the centre, each iteration cuts the best box once along every axis.
  const centered = (parameters) => direct(bowl, cube(2, 0, 2), parameters);

  test('when the best box is small enough', async () => {
    const fourIterations = await centered({ maxIterations: 4 });
    expect(fourIterations.stopReason).toBe('maxIterations');
    expect(await centered({ minDiameter: 1.01 * (Math.SQRT2 / 81) })).toMatchObject({
      stopReason: 'minDiameter',
      evaluations: fourIterations.evaluations,
    });
    expect((await centered({ minDiameter: 1e-300 })).stopReason).toBe('minDiameter');
  });

  test('at the first small improvement', async () => {
    // The lowest values are 1/2, 1/6, 1/18, 1/54: gains of 0.22, 0.095 and 0.035 times 1 + f.
    expect(await direct(([x]) => x, [[0, 1]], { minImprovement: 0.05 })).toMatchObject({
      stopReason: 'minImprovement',
      value: expect.closeTo(1 / 54, 12),
    });
  });

  test.each(JONES_PROBLEMS)(
    'by itself, with $name solved',
    async ({ objective, bounds, minimum }) => {
      const { value, stopReason, evaluations } = await direct(objective, bounds);
      expect(stopReason).toBe('converged');
      expect(evaluations).toBeLessThan(15_000);
      expect(value - minimum).toBeLessThan(1e-4 * Math.abs(minimum));
    },
  );

  test('not before a target is met', async () => {
    const needle = ([x]) => (Math.abs(x - 0.9) < 2e-5 ? 0 : 1);
    expect((await direct(needle, [[0, 1]])).value).toBe(1);
    expect((await direct(needle, [[0, 1]], {}, { target: 0 })).value).toBe(0);
  });
});

describe('best boxes', () => {
  test.each([
    [{ minSeparation: 0.2 }, [1, 1], 0.2],
    [{ minSeparation: 1, weights: [10, 0.5] }, [10, 0.5], 1],
    [{ weights: [3, 4] }, [3, 4], 2.5],
  ])(
    'are the lowest centres that keep their distance, given %j',
    async (parameters, weights, least) => {
      const objective = recorded(waves(1));
      const { minima } = await direct(
        objective,
        cube(2, 0, 1),
        { bestBoxes: 6, ...parameters },
        { maxEvaluations: 500 },
      );
      const expected = [];
      for (const call of objective.calls.toSorted((a, b) => a.value - b.value)) {
        const isApart = ({ x }) =>
          Math.hypot(...x.map((t, i) => weights[i] * (t - call.x[i]))) >= least;
        if (expected.every(isApart)) expected.push({ ...call, label: 'best box' });
      }
      expect(minima).toEqual(expected.slice(0, 6));
    },
  );

  test.each([1, 3])('are feasible, %i of them', async (bestBoxes) => {
    const options = { inequalities: [([x]) => 2 - x], maxEvaluations: 1000 };
    const { minima, value } = await direct(
      bowl,
      cube(2),
      { bestBoxes, minSeparation: 0.1 },
      options,
    );
    expect(minima.map(({ x }) => x[0] >= 2)).toEqual(Array(bestBoxes).fill(true));
    expect(minima[0].value).toBeCloseTo(value, 6);
  });

  test('need a weight for each variable', async () => {
    await expect(direct(bowl, cube(3), { weights: [1, 2] })).rejects.toThrow(
      /expected 3 numbers.*received 2/,
    );
  });
});

describe('the polish', () => {
  const polished = { bestBoxes: 3, minSeparation: 0.2, localOptimizer: 'NelderMead' };

  test.each([
    [{}, {}],
    [{}, { maxEvaluations: 1500 }],
    [{ maxIterations: 12 }, {}],
  ])("turns Branin's best boxes into its three minima, given %j and %j", async (rule, limit) => {
    const { minima } = await direct(
      branin.objective,
      branin.bounds,
      { ...polished, ...rule },
      limit,
    );
    expect(minima.map(({ x }) => x[0]).sort((a, b) => a - b)).toEqual(
      [-1, 1, 3].map((k) => expect.closeTo(k * Math.PI, 3)),
    );
    expect(minima.filter(({ label }) => label)).toEqual([]);
  });

  test('gets its turn within a small budget, and lists no search that was cut short', async () => {
    const result = await direct(branin.objective, branin.bounds, polished, { maxEvaluations: 60 });
    expect(result).toMatchObject({ evaluations: 60, localSearches: 3 });
    expect(result.minima.map(({ label }) => label)).toEqual(Array(3).fill('best box'));
  });

  test('reaches a target that epsilon keeps out of reach', async () => {
    const run = (parameters) =>
      direct((x) => 100 + bowl(x), cube(4), parameters, {
        target: 100 + 1e-5,
        maxEvaluations: 3000,
      });
    expect((await run({})).stopReason).toBe('maxEvaluations');
    expect((await run({ localOptimizer: 'NelderMead' })).stopReason).toBe('target');
  });
});

test('each subdomain is searched as if it were the whole box', async () => {
  const values = async (bounds, parameters = {}) =>
    (await callsOf(waves(2), bounds, { minDiameter: 0.01, ...parameters })).map(
      ({ value }) => value,
    );
  const halves = [
    ...(await values([
      [0, 1],
      [0, 1],
    ])),
    ...(await values([
      [0, 1],
      [1, 2],
    ])),
  ];
  const together = await values(
    [
      [0, 1],
      [0, 2],
    ],
    { subdomains: 2, weights: [1, 2] },
  );
  expect(together.sort((a, b) => a - b)).toEqual(
    halves.sort((a, b) => a - b).map((value) => expect.closeTo(value, 11)),
  );
});
