import { deepEqual, equal, ok } from 'node:assert/strict';
import { minimize, type MinimizeOptions } from '@globalts/api';
import type { ModuleConfig } from '@globalts/core';
import { build, checksFrom, type Check, type CheckOptions } from './check';
import { bowl, cube, jittery, recorded, timeless } from './objectives';

/** A penalty's cliff or wall lies where the minimum does, so searches end less precisely. */
const DEFAULT_PRECISION = 1e-2;

/** Under it the bowl is lowest at (2, 1), with the value 1. */
const WALL = [([x]: number[]) => 2 - x];

export function penaltyChecks(
  penalty: ModuleConfig,
  { precision = DEFAULT_PRECISION }: CheckOptions = {},
): Check[] {
  const create = () => build(penalty, 'Penalty');
  const options: MinimizeOptions = {
    bounds: cube(2),
    inequalities: WALL,
    optimizer: { module: 'PGlobal', penalty },
    seed: 1,
    maxEvaluations: 3000,
  };
  async function penalized(violations: number[]) {
    const instance = await create();
    return instance.penalize(instance.sparesObjective ? NaN : 3, Object.freeze(violations));
  }

  return checksFrom({
    async 'gives a number above the value at an infeasible point'() {
      for (const violations of [[1e-3], [0, 2], [5, 0, 1e6]]) {
        const value = await penalized(violations);
        ok(
          typeof value === 'number' && value > 3,
          `For the value 3 and the violations ${violations.join(', ')} it gave ${value}.`,
        );
      }
    },

    async 'does not fall as a violation grows'() {
      const values = await Promise.all([0.01, 1, 100].map((miss) => penalized([miss, 0.5])));
      ok(values[0] <= values[1] && values[1] <= values[2], `It gave ${values.join(', ')}.`);
    },

    async 'gives the same for the same arguments'() {
      const instance = await create();
      const [first, , again] = [1, 50, 1].map((miss) => instance.penalize(3, [miss]));
      equal(again, first, 'Each thread has its own instance, so a penalty may keep no state.');
    },

    async 'leads to the feasible minimum, with its plain value'() {
      const { x, value, feasible, minima } = await minimize(bowl, options);
      deepEqual([feasible, value], [true, bowl(x)]);
      ok(value - 1 < precision, `The feasible minimum is 1, but the run ended at ${value}.`);
      ok(
        minima.every((minimum) => minimum.x[0] >= 2),
        'An infeasible point is listed as a minimum.',
      );
    },

    async 'keeps to the budget, and spares the objective only if it says so'() {
      const objective = recorded(bowl);
      const { evaluations } = await minimize(objective, { ...options, maxEvaluations: 60 });
      deepEqual([evaluations, objective.calls.length], [60, 60]);
      const wasSpared = objective.calls.every(({ x }) => x[0] >= 2);
      equal(wasSpared, (await create()).sparesObjective === true);
    },

    async 'repeats at any timing'() {
      const terms = { ...options, parallelism: 3, maxEvaluations: 600 };
      deepEqual(
        timeless(await minimize(jittery(bowl, 1), terms)),
        timeless(await minimize(bowl, terms)),
      );
    },
  });
}
