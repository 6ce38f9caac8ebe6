import { Random } from '@globalts/core';
import { addScaled, zeros } from '@globalts/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addRows, addToRows } from './row-operations';

test('four rows at a time give exactly the sums of one after another', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 19 }),
      fc.boolean(),
      (seed, n, isTriangular) => {
        const random = new Random(seed);
        const draw = () => (random.uniform() < 0.2 ? 0 : random.normal());
        const rows = zeros(n).map((row, k) =>
          row.map((_, i) => (isTriangular && i > k ? 0 : draw())),
        );
        const [weights, vector] = zeros(2, n).map((row) => row.map(draw));
        const from = random.integer(n);

        const [sum, expected] = [vector.slice(), vector.slice()];
        addRows(sum, -3, weights, rows, [from, n], isTriangular);
        for (let k = from; k < n; k++) addScaled(expected, -3 * weights[k], rows[k]);
        expect(sum).toEqual(expected);

        const changed = rows.map((row) => row.slice());
        addToRows(changed, -3, weights, vector, from);
        for (let k = from; k < n; k++) addScaled(rows[k], -3 * weights[k], vector);
        expect(changed).toEqual(rows);
      },
    ),
    { seed: 1 },
  );
});
