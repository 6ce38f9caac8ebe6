import { dot, Random } from '@globalts/core';
import { expect, test } from 'vitest';
import { searchFrom } from '../../../test/support/local-search';
import { bookProblems, randomRotation, rotated, shifted } from '.';

const problems = bookProblems();
const boxOf = ({ bounds }) => ({
  lower: bounds.map(([min]) => min),
  upper: bounds.map(([, max]) => max),
});

test('there are 63 problems with names of their own', () => {
  expect(new Set(problems.map(({ name }) => name)).size).toBe(63);
});

test.each(problems)(
  '$name and its copies take the stated minimum, and nothing lower',
  async (problem) => {
    for (const copy of [problem, shifted(problem, 5), shifted(rotated(problem, 6), 7)]) {
      const { objective, bounds, minimizer, minimum } = copy;
      expect(objective(minimizer)).toBeCloseTo(minimum, 8);
      const polished = await searchFrom(
        minimizer,
        { module: 'NelderMead', initStepLength: 1e-6 },
        objective,
        bounds,
        { maxEvaluations: 500 },
      );
      expect(polished.value).toBeGreaterThan(minimum - 1e-9);
      const random = new Random(1);
      expect(
        Math.min(...Array.from({ length: 500 }, () => objective(random.pointIn(boxOf(copy))))),
      ).toBeGreaterThan(minimum);
    }
  },
);

// Worked out from the formulas, away from the minima, where a wrong constant would go unseen.
test.each([
  ['Beale', [1, 2], 2.5 ** 2 + 5.25 ** 2 + 9.625 ** 2],
  ['Cigar-5', [1, 2, 0, 0, 0], 4001],
  ['Colville', [0, 0, 0, 0], 42],
  ['DiffPowers-5', [2, 2, 2, 2, 2], 124],
  ['Discus-5', [1, 2, 0, 0, 0], 10_004],
  ['DixonPrice', Array(10).fill(1), 54],
  ['Ellipsoid-5', [1, 1, 1, 1, 2], 41_111],
  ['GoldsteinPrice', [1.8, 0.2], 84],
  ['Matyas', [1, 2], 0.34],
  ['Powell-4', [3, -1, 0, 1], 215],
  ['Rastrigin', [1, 2, 0, 0.5], 25.25],
  ['Rosenbrock-5', [-1.2, 1, 1, 1, 1], 24.2],
  ['SharpRidge-5', [2, 3, 4, 0, 0], 504],
  ['Zakharov-5', [2, 1, 0, 0, 0], 25],
])('%s at %j is %d', (name, x, value) => {
  expect(problems.find((problem) => problem.name === name).objective(x)).toBeCloseTo(value, 8);
});

test('rotations are orthogonal', () => {
  const rows = randomRotation(20, new Random(1));
  rows.forEach((a, i) =>
    rows.forEach((b, j) => expect(dot(a, b)).toBeCloseTo(i === j ? 1 : 0, 10)),
  );
});
