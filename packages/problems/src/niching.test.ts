import { expect, test } from 'vitest';
import { nichingProblems, peakRatio } from './niching';

const problems = nichingProblems(1);

test.each(problems.slice(10))('each centre of $name is a global minimum', (problem) => {
  const { objective, centers, count } = problem;
  expect(centers.map(objective)).toEqual(Array(count).fill(expect.closeTo(0, 9)));
  expect(centers.every((center) => objective(center.map((x) => x + 0.01)) > 1e-6)).toBe(true);
  expect(peakRatio(problem, centers)).toBe(1);
});

test('the score counts each minimum once, at each accuracy that it reaches', () => {
  const peaks = problems[1];
  // The second lies in the first's niche, and the third is 0.007 too high.
  expect(peakRatio(peaks, [[0.1], [0.1001], [0.303], [0.4]])).toBeCloseTo((5 + 2) / 25, 12);
});
