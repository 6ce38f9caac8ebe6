import { deepEqual, equal, ok, rejects } from 'node:assert/strict';
import { minimize, type MinimizeOptions } from '@globalts/api';
import type { Evaluator, ModuleConfig, Objective, Outcome } from '@globalts/core';
import { build, checksFrom, type Check } from './check';
import { bowl, cube, jittery, rastrigin, recorded, timeless } from './objectives';

/** Numbers that do not survive JSON, or a short decimal form. */
const AWKWARD = [0.1 + 0.2, -1e-300, 1e15 + 0.125];

export function evaluatorChecks(evaluator: ModuleConfig): Check[] {
  async function using(work: (instance: Evaluator) => Promise<void> | void) {
    const instance = await build(evaluator, 'Evaluator');
    try {
      await work(instance);
    } finally {
      await instance.close?.();
    }
  }

  async function equalsInline(objective: Objective, more: MinimizeOptions = {}) {
    const options = { bounds: cube(2), seed: 1, maxEvaluations: 300, parallelism: 3, ...more };
    const inline = await minimize(objective, { ...options, optimizer: 'PGlobal' });
    const own = await minimize(objective, {
      ...options,
      optimizer: { module: 'PGlobal', evaluator },
    });
    deepEqual(timeless(own), timeless(inline), 'The result differs from that of an inline run.');
  }

  return checksFrom({
    'has a whole number of workers': () =>
      using(({ workers }) =>
        ok(Number.isInteger(workers) && workers >= 1, `workers is ${workers}.`),
      ),

    'passes a point on exactly, and once': () =>
      using(async (instance) => {
        const measure = recorded(bowl);
        await instance.evaluate([...AWKWARD], measure);
        deepEqual(
          measure.calls.map(({ x }) => x),
          [AWKWARD],
        );
      }),

    'hands back every kind of outcome unchanged': () =>
      using(async (instance) => {
        const constrained = { value: 1, inequalities: [-1, NaN], equalities: AWKWARD };
        const outcomes: Outcome[] = [...AWKWARD, NaN, Infinity, -Infinity, constrained];
        for (const [i, outcome] of outcomes.entries())
          deepEqual(await instance.evaluate([i], () => Promise.resolve(outcome)), outcome);
      }),

    'rejects when the objective always throws, and then goes on': () =>
      using(async (instance) => {
        await rejects(async () =>
          instance.evaluate([0], () => Promise.reject(new Error('broken'))),
        );
        equal(await instance.evaluate([3], bowl), 4);
      }),

    'matches answers to points when they overtake each other': () =>
      equalsInline(jittery(rastrigin, 1)),
    'gives the inline result with failed points': () =>
      equalsInline((x) => (x[0] < -1 ? NaN : bowl(x))),
    'gives the inline result with constraints': () =>
      equalsInline(bowl, { inequalities: [([x]) => 2 - x] }),
  });
}
