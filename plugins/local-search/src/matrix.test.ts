import { Random } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { apply, cholesky, eigen, inner, solveFactored, zeros } from './matrix';

const matrices = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 7 })).map(([seed, size]) => {
  const random = new Random(seed);
  const roots = zeros(size, size + 3).map((row) => row.map(() => random.normal()));
  return roots.map((a) => Float64Array.from(roots, (b) => inner(a, b)));
});
const near = (vector) => [...vector].map((entry) => expect.closeTo(entry, 7));

test('a factorised system is solved', () => {
  fc.assert(
    fc.property(matrices, (matrix) => {
      const factor = zeros(matrix.length);
      const right = matrix[0].map((_, i) => i + 1);
      expect(cholesky(matrix, factor)).toBe(true);
      expect([...apply(matrix, solveFactored(factor, right.slice()), right.slice())]).toEqual(
        near(right),
      );
    }),
  );
  expect(cholesky([Float64Array.of(1, 2), Float64Array.of(2, 1)], zeros(2))).toBe(false);
});

test('each eigenvector is only stretched', () => {
  fc.assert(
    fc.property(matrices, (matrix) => {
      const { values, vectors } = eigen(matrix, 1e-12);
      vectors.forEach((vector, k) => {
        expect([...apply(matrix, vector, vector.slice())]).toEqual(
          near(vector.map((entry) => entry * values[k])),
        );
        expect(inner(vector, vector)).toBeCloseTo(1, 9);
      });
    }),
  );
});
