import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { bowl, cube, jittery, recorded, timeless } from '../../../../../test/support/objectives';

/** Steps about on a coarse grid, so that searches keep meeting each other's points. */
class GridWalk {
  *search(start, { random }) {
    for (let i = 0; i < 12; i++) yield start.point.map(() => random.integer(9) / 4 - 1);
    return start;
  }
}

test('each point is evaluated once, and the run does not depend on who asked first', async () => {
  const limits = fc.record({
    seed: fc.nat(),
    parallelism: fc.integer({ min: 1, max: 6 }),
    maxEvaluations: fc.integer({ min: 20, max: 150 }),
  });
  await fc.assert(
    fc.asyncProperty(limits, async (options) => {
      const optimizer = {
        module: 'PGlobal',
        patience: 0,
        newSampleSize: 6,
        sampleReducingFactor: 1,
        localOptimizer: GridWalk,
      };
      const run = async (wrap) => {
        const objective = recorded((x) => (x[0] === 0 ? NaN : Math.round(bowl(x))));
        const result = await minimize(wrap(objective), {
          bounds: cube(2),
          cache: true,
          optimizer,
          ...options,
        });
        const { calls } = objective;
        expect([
          calls.length,
          new Set(calls.map(({ x }) => String(x))).size,
          result.evaluations,
        ]).toEqual(Array(3).fill(options.maxEvaluations));
        expect(result.failures).toBe(calls.filter(({ x }) => x[0] === 0).length);
        return timeless(result);
      };
      expect(await run((objective) => jittery(objective, 1))).toEqual(
        await run((objective) => objective),
      );
    }),
  );
});

test('a promise that takes too long is a failed point', async () => {
  const objective = recorded((x) =>
    objective.calls.length % 50 === 0 ? new Promise(() => {}) : bowl(x),
  );
  expect(
    await minimize(objective, { bounds: cube(2), maxEvaluations: 200, timeoutSeconds: 0.01 }),
  ).toMatchObject({ evaluations: 200, failures: 4 });
});
