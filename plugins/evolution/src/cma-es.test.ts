import { defaultPopulation } from '@globalts/toolkit';
import { minimize, slot, z } from 'globalts';
import { expect, test } from 'vitest';
import { bookProblem, functions } from '../../../packages/problems/src';
import { searchFrom } from '../../../test/support/local-search';
import { bowl, cube, jittery } from '../../../test/support/objectives';
import { ratesFor } from './rates';

test("the constants for ten variables are the tutorial's", () => {
  const { weights, selectionMass, rankOne } = ratesFor(10, defaultPopulation(10), false);
  expect(weights.slice(0, 5)).toEqual(
    [0.456, 0.271, 0.162, 0.085, 0.026].map((weight) => expect.closeTo(weight, 3)),
  );
  expect([selectionMass, rankOne]).toEqual([expect.closeTo(3.167, 3), expect.closeTo(0.0153, 4)]);
});

const cost = async (parameters, objective, bounds) => {
  const result = await searchFrom(
    bounds.map(() => 3),
    { module: 'CmaEs', ...parameters },
    objective,
    bounds,
    { target: 1e-8 },
  );
  return result.stopReason === 'target' ? result.evaluations : Infinity;
};

test('it learns a rotated valley, and the surrogate makes that several times cheaper', async () => {
  const { objective, bounds } = bookProblem('Ellipsoid-rot-5');
  const plain = await cost({ surrogate: false }, objective, bounds);
  expect(plain).toBeLessThan(2000);
  expect(await cost({}, objective, bounds)).toBeLessThan(plain / 3);
});

test('the diagonal form learns the scales of many variables sooner', async () => {
  const [diagonal, full] = await Promise.all(
    [0, 100].map((diagonalAbove) =>
      cost({ diagonalAbove, surrogate: false }, functions.ellipsoid, cube(30)),
    ),
  );
  expect(diagonal).toBeLessThan(full / 1.5);
});

test('a generation is one batch', async () => {
  const objective = jittery(bowl, 1, 30);
  await searchFrom([0, 0], { module: 'CmaEs', populationSize: 12 }, objective, cube(2), {
    parallelism: 50,
    maxEvaluations: 2000,
    target: 1e-2,
  });
  expect(objective.load.mostAtOnce).toBe(12);
});

/** The median over 15 seeds of what one evolution from the centre reaches in 400 evaluations. */
async function reached(objective, hints) {
  class OneEvolution {
    static parameters = z.object({ search: slot('LocalOptimizer', 'CmaEs') });
    constructor(_, search) {
      this.search = search;
    }
    async optimize(run) {
      const [start] = await run.evaluate([[0, 0, 0, 0]]);
      await run.search(this.search, { start, allowance: 399, hints: hints });
    }
  }
  const values = [];
  for (let seed = 1; seed <= 15; seed++)
    values.push(
      (await minimize(objective, { bounds: cube(4), optimizer: OneEvolution, seed })).value,
    );
  return values.sort((a, b) => a - b)[7];
}

test.for([
  [
    'ripples without a trend',
    (x) => x.reduce((sum, t, k) => sum + Math.abs(Math.sin((40 + 7 * k) * t + 1)), 0),
  ],
  ['terraces', (x) => Math.round(Math.hypot(...x.map((t) => t - 2.5))), 0.01],
])('with the hint mayRescale, it gets further on %s', async ([, objective, step = 0.3]) => {
  const plain = await reached(objective, { step });
  expect(await reached(objective, { step, mayRescale: true })).toBeLessThan(plain / 2);
});
