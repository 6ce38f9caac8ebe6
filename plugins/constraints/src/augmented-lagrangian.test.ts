import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { CONSTRAINED_PROBLEMS } from '../../../packages/problems/src';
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
