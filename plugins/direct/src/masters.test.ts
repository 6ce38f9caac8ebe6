import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';

async function visit(objective, settings) {
  const points = [];
  const { x, minima } = await minimize((x) => (points.push(x), objective(x)), {
    bounds: [
      [-3, 4],
      [-2, 2],
      [-5, 1],
    ],
    optimizer: { module: 'Direct', ...settings },
    maxEvaluations: 600,
    seed: 1,
  });
  return { points, x, minima };
}

test('several masters visit the points of one, also among ties and failures', async () => {
  const settings = fc.record({
    selection: fc.constantFrom('hull', 'aggressive'),
    locallyBiased: fc.boolean(),
    bestBoxes: fc.constantFrom(1, 3),
  });
  const objective = fc.constantFrom(
    (x) => x.reduce((sum, v) => sum + v * v - 3 * Math.cos(4 * v), 0),
    (x) => Math.round(Math.hypot(...x)),
    (x) => (x[0] + x[1] > 1 ? NaN : Math.hypot(...x)),
  );
  await fc.assert(
    fc.asyncProperty(objective, settings, fc.integer({ min: 2, max: 7 }), async (f, s, masters) => {
      expect(await visit(f, { ...s, masters })).toEqual(await visit(f, s));
    }),
    { numRuns: 20, seed: 1 },
  );
});
