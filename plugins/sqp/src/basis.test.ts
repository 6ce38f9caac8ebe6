import { Random } from '@globalts/core';
import { addScaled, apply, identity, product, rotate, zeros } from '@globalts/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Basis } from './basis';
import { SparseVector } from './sparse-vector';

const near = (vector) => Array.from(vector, (entry) => expect.closeTo(entry, 6));

test('it follows a plain matrix through any operations, however sparse they are', () => {
  const cases = [fc.nat(), fc.integer({ min: 2, max: 19 }), fc.constantFrom(0.05, 0.3, 1)];
  fc.assert(
    fc.property(...cases, (seed, n, density) => {
      const random = new Random(seed);
      const draw = () => (random.uniform() < density ? random.between(-0.5, 0.5) : 0);
      const factor = zeros(n).map((row, k) => row.map((_, i) => (i < k ? draw() : 2 * (i === k))));
      const basis = new Basis(factor);
      expect(product(basis.rows, factor).map((row) => [...row])).toEqual(identity(n).map(near));

      const plain = basis.rows.map((row) => row.slice());
      for (let round = 0; round < 3; round++) {
        const [weights, vector] = zeros(2, n).map((row) => row.map(draw));
        const from = random.integer(n - 1);
        basis.addToRows(-3, weights, vector, from);
        for (let k = from; k < n; k++) addScaled(plain[k], -3 * weights[k], vector);
        basis.rotate(from, 0.6, 0.8);
        rotate(plain[from], plain[from + 1], 0.6, 0.8);

        const [sum, expected] = [vector.slice(), vector.slice()];
        basis.addRows(sum, -3, weights, from, n);
        for (let k = from; k < n; k++) addScaled(expected, -3 * weights[k], plain[k]);
        expect([...sum]).toEqual(near(expected));
        expect([...basis.times(new SparseVector(weights))]).toEqual(
          near(apply(plain, weights, new Float64Array(n))),
        );
      }
    }),
  );
});
