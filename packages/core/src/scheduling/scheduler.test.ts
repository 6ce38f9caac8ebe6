import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { bowl, cube, jittery, recorded, timeless } from '../../../../test/support/objectives';

/** Yields single points and batches of random sizes. */
class Wanderer {
  *search(start, { random, box }) {
    for (let left = random.integer(15); left > 0; left--) {
      const size = random.integer(6);
      yield size === 1
        ? random.pointIn(box)
        : Array.from({ length: size }, () => random.pointIn(box));
    }
    return start;
  }
}

/** Several loops that share one random stream, so that any change in the order of results shows. */
function tangle(history) {
  return class Tangle {
    async optimize(run) {
      const loop = async (id) => {
        for (let round = 0; round < 8; round++) {
          const points = Array.from({ length: 1 + run.random.integer(7) }, () =>
            run.random.pointIn(run.box),
          );
          const [start] = await run.evaluate(points);
          for (let hops = run.random.integer(30); hops > 0; hops--) await null;
          const end = await run.search(new Wanderer(), {
            start,
            allowance: run.random.integer(30),
          });
          history.push([id, end.value, end.evaluations, run.evaluations]);
        }
      };
      await Promise.race([0, 1, 2, 3, 4].map(loop));
    }
  };
}

const limits = fc.record({
  seed: fc.nat(),
  parallelism: fc.integer({ min: 1, max: 7 }),
  maxEvaluations: fc.integer({ min: 1, max: 900 }),
  target: fc.constantFrom(undefined, 0),
});

// Whole values tie often, which tests the choice of the best point too.
const terraces = (x) => Math.floor(4 * bowl(x));

test('an optimizer sees the same history at any timing', async () => {
  await fc.assert(
    fc.asyncProperty(limits, async (options) => {
      const run = async (wrap) => {
        const history = [];
        const objective = recorded(terraces);
        const result = await minimize(wrap(objective), {
          bounds: cube(2),
          optimizer: tangle(history),
          ...options,
        });
        expect(result.evaluations).toBe(objective.calls.length);
        expect(result.evaluations).toBeLessThanOrEqual(options.maxEvaluations);
        return { history, result: timeless(result) };
      };
      const synchronous = await run((objective) => objective);
      for (const seed of [1, 2])
        expect(await run((objective) => jittery(objective, seed))).toEqual(synchronous);
    }),
    { numRuns: 150 },
  );
});

test('unordered runs keep the budget, the best point and the parallelism', async () => {
  await fc.assert(
    fc.asyncProperty(limits, async (options) => {
      const calls = recorded(terraces);
      const objective = jittery(calls, 1);
      const result = await minimize(objective, {
        bounds: cube(2),
        optimizer: tangle([]),
        ordered: false,
        ...options,
      });
      expect(result).toMatchObject({ evaluations: calls.calls.length, value: calls.lowest() });
      expect(result.evaluations).toBeLessThanOrEqual(options.maxEvaluations);
      expect(objective.load.mostAtOnce).toBeLessThanOrEqual(options.parallelism);
    }),
  );
});

test.each([
  [1, 0],
  [8, 0.08],
])('at parallelism %i a target is passed by a share of at most %f', async (parallelism, share) => {
  const objective = recorded((x) => (objective.calls.length === 5000 ? -1 : bowl(x)));
  const result = await minimize(objective, {
    bounds: cube(8),
    seed: 1,
    optimizer: 'PGlobal',
    target: -1,
    parallelism,
  });
  expect(result.stopReason).toBe('target');
  expect(result.evaluations).toBeLessThanOrEqual(5000 * (1 + share));
});

test("a search's batch is evaluated at once", async () => {
  const objective = jittery(bowl, 1, 50);
  class OneBatch {
    async optimize(run) {
      const search = function* () {
        yield Array.from({ length: 6 }, () => run.random.pointIn(run.box));
      };
      await run.search({ search }, { start: run.start });
    }
  }
  await minimize(objective, {
    bounds: cube(2),
    start: [0, 0],
    optimizer: OneBatch,
    parallelism: 6,
  });
  expect(objective.load.mostAtOnce).toBe(6);
});

test.each([1, 4])(
  'reserves get the end of the budget, the first one last, at parallelism %i',
  async (parallelism) => {
    const begun = [];
    class Reserving {
      async optimize(run) {
        const draw = (count) =>
          run.evaluate(Array.from({ length: count }, () => run.random.pointIn(run.box)));
        for (const size of [10, 20])
          run.reserve(
            () => size,
            async () => void (begun.push(run.evaluations), await draw(size)),
          );
        await draw(1000);
      }
    }
    await minimize(([x]) => x, {
      bounds: [[0, 1]],
      optimizer: Reserving,
      parallelism,
      maxEvaluations: 100,
    });
    expect(begun).toEqual([70, 90]);
  },
);
