import { expect, test } from 'vitest';
import { decompose } from './decomposition';

test.each([
  [12, [1, 1, 1], [4, 3, 1]],
  [12, [1, 3, 9], [1, 2, 6]],
  [12, [2, 1, 30], [1, 1, 12]],
  [9, [1, 1], [3, 3]],
  [7, [1, 1.1], [1, 7]],
  [6, [1], [6]],
])('%i subdomains with the weights %j form a grid of %j', (count, weights, grid) => {
  const parts = decompose(count, weights);
  expect(new Set(parts.map(({ lower }) => lower.join())).size).toBe(count);
  for (const { lower, upper } of parts) {
    expect(upper.map((bound, i) => 2 / (bound - lower[i]))).toEqual(
      grid.map((slices) => expect.closeTo(slices, 12)),
    );
    expect(Math.max(...lower.map(Math.abs), ...upper.map(Math.abs))).toBeLessThanOrEqual(1);
  }
});
