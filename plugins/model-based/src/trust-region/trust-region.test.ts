import { Random } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bookProblem } from '../../../../packages/problems/src';
import { searchFrom } from '../../../../test/support/local-search';
import { cube } from '../../../../test/support/objectives';
import { Model } from './model';

test('the model goes through its nodes, as they come and go', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 6 }), (seed, n) => {
      const random = new Random(seed);
      const model = new Model(n, 2 * n);
      const objective = (z) => z.reduce((sum, t, i) => sum + Math.sin(t + i), 0);
      for (let step = 0; step < 30; step++) {
        if (model.size === model.capacity) model.remove(random.integer(model.size));
        const z = new Float64Array(n).map(() => random.between(-0.5, 0.5));
        model.add(z, objective(z));
      }
      for (const z of model.nodes.slice(0, model.size))
        expect(model.valueAt(z)).toBeCloseTo(objective(z), 2);
    }),
  );
});

test("a rotated quadratic takes fewer evaluations than the book's NEWUOA", async () => {
  const { objective, bounds } = bookProblem('Ellipsoid-rot-5');
  const result = await searchFrom([2, 2, 2, 2, 2], 'TrustRegion', objective, bounds, {
    target: 1e-8,
    maxEvaluations: 462 - 50,
  });
  expect(result.stopReason).toBe('target');
});

test('it finds the minimum of a coupled quadratic with some variables on their bounds', async () => {
  // With a = 1 and b = -1 held, the minimum over c is at 0.25, and both bounds press.
  const objective = ([a, b, c]) =>
    (a - 3) ** 2 + (b + 4) ** 2 + 100 * (c - 0.5 * a - 0.25 * b) ** 2;
  const { x, stopReason } = await searchFrom(
    [0, 0, -0.9],
    'TrustRegion',
    objective,
    cube(3, -1, 1),
  );
  expect([stopReason, ...x]).toEqual(['converged', 1, -1, expect.closeTo(0.25, 6)]);
});
