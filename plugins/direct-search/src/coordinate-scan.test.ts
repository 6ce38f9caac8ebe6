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
