import { expect, test } from 'vitest';
import { bookProblem, shifted } from '../../../packages/problems/src';
import { searchFrom } from '../../../test/support/local-search';

test.each(['Rastrigin', 'Schwefel'])('one scan finds the global minimum of %s', async (name) => {
  for (const seed of [1, 2, 3]) {
    const { objective, bounds, minimum } = shifted(bookProblem(name), seed);
    const { value } = await searchFrom(
      bounds.map(([min]) => min),
      'CoordinateScan',
      objective,
      bounds,
    );
    expect(value).toBeCloseTo(minimum, 6);
  }
});

test('a minimum with one steep side takes few more evaluations than an even one', async () => {
  const cost = async (steepness) => {
    const term = (t, i) => (t > 0.3 * i ? steepness : 1) * Math.sinh(t - 0.3 * i) ** 2;
    const objective = (x) => x.reduce((sum, t, i) => sum + term(t, i), 0);
    const bounds = Array(4).fill([-2, 2]);
    const options = { target: 1e-10 };
    return (await searchFrom([1, 1, 1, 1], 'CoordinateScan', objective, bounds, options))
      .evaluations;
  };
  expect(await cost(100)).toBeLessThan(1.5 * (await cost(1)));
});
