import fc from 'fast-check';
import { expect, test } from 'vitest';
import { profileOf, shareAt } from './profiles';
import { reportOn } from './statistics';
import { CallCounter } from './call-counter';

function trial(optimizer, problem, values, seed = 1) {
  const label = { dimension: 2, instance: 1, ...problem };
  const counter = new CallCounter(10, { minimum: label.minimum });
  for (const value of values) counter.record(value);
  return { optimizer, problem: label, seed, budget: 5, ...counter.trace };
}
const overall = (trials, precision = 1e-8) =>
  reportOn(trials, precision).budgets[0].slices[0].optimizers;
const stuckAt = (value) => new Array(10).fill(value);

test('the figures of a case worked out by hand', () => {
  const problem = { name: 'p', minimum: 1 };
  const [a, b] = overall([
    trial('a', problem, [500, 1]),
    trial('b', problem, [9, 8, NaN, 7, 6, 1]),
    trial('a', problem, stuckAt(1.9), 2),
    trial('b', problem, [3, 3, 3, 1], 2),
  ]);
  // A height of 0.9 passes the 11 targets from 100 to 1.
  expect(a).toMatchObject({
    score: expect.closeTo(62 / 102, 12),
    successRate: 0.5,
    expectedEvaluations: 12,
  });
  expect(b).toMatchObject({ score: 1, successRate: 1, expectedEvaluations: 5 });
  expect(a.targetProfile.flat()).toEqual([0.5, 11 / 102, 1, 62 / 102]);
  expect(b.dataProfile.flat()).toEqual([2, 0.5, 3, 1]);
  expect(a.performanceProfile.flat()).toEqual([1, 0.5]);
  expect(b.performanceProfile.flat()).toEqual([1, 0.5, 3, 1]);
});

test('the score counts the targets above the best value within the budget', () => {
  const heights = fc.array(fc.integer({ min: -1000, max: 400 }), { minLength: 1, maxLength: 15 });
  fc.assert(
    fc.property(heights, (hundredths) => {
      const logs = hundredths.map((k) => (k + 0.5) / 100);
      const values = logs.map((log) => 10 ** log);
      const [{ score }] = overall([trial('a', { name: 'p', minimum: 0 }, values)]);
      const lowest = Math.min(...logs.slice(0, 10));
      expect(score).toBe(Math.min(51, Math.max(0, Math.ceil((2 - lowest) * 5))) / 51);
    }),
  );
});

test('the best value of any trial stands in for a minimum that is not given', () => {
  const { budgets, trials } = reportOn(
    [trial('a', { name: 'p' }, [7, 5, -3]), trial('b', { name: 'p' }, stuckAt(-2.1))],
    1e-8,
  );
  expect(budgets[0].slices[0].optimizers.map(({ score }) => score)).toEqual([1, 11 / 51]);
  expect(trials[0]).toMatchObject({ minimum: -3, isMinimumKnown: false, evaluationsToSuccess: 3 });
});

test('trials without a valid point score nothing', () => {
  expect(overall([trial('a', { name: 'p' }, stuckAt(NaN))])).toMatchObject([
    { score: 0, successRate: 0, expectedEvaluations: Infinity, performanceProfile: [] },
  ]);
});

test('a precision between two targets is timed exactly', () => {
  const counter = new CallCounter(10, { minimum: 0 }, 0.8);
  for (const value of [0.9, 0.75, 0.1]) counter.record(value);
  const traced = { ...trial('a', { name: 'p', minimum: 0 }, []), ...counter.trace };
  expect(overall([traced], 0.8)[0].expectedEvaluations).toBe(2);
});

test('problems are sliced by dimension and by group', () => {
  const [{ slices }] = reportOn(
    [
      trial('a', { name: 'p', minimum: 0, dimension: 10, group: 'easy' }, [0]),
      trial('a', { name: 'q', minimum: 0, dimension: 10, group: 'hard' }, [999]),
      trial('a', { name: 'q', minimum: 0, dimension: 2, group: 'hard' }, [999]),
    ],
    1e-8,
  ).budgets;
  expect(slices.map(({ label, optimizers }) => `${label}: ${optimizers[0].score}`)).toEqual([
    `all: ${1 / 3}`,
    'n = 2: 0',
    'n = 10: 0.5',
    'easy: 1',
    'hard: 0',
  ]);
});

test('a profile gives the share of costs up to any limit', () => {
  const cost = fc.oneof(fc.nat(20), fc.constant(Infinity));
  fc.assert(
    fc.property(fc.array(cost, { minLength: 1 }), fc.nat(25), (costs, limit) => {
      const within = costs.filter((each) => each <= limit).length;
      expect(shareAt(profileOf(costs), limit)).toBe(within / costs.length);
    }),
  );
});
