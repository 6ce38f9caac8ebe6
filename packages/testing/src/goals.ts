import { deepEqual, equal, ok } from 'node:assert/strict';
import { minimize, type MinimizeOptions } from '@globalts/api';
import { dominates, type ModuleConfig } from '@globalts/core';
import {
  checksFrom,
  DEFAULT_BUDGET,
  DIFFERENT_RESULT,
  type Check,
  type CheckOptions,
} from './check';
import { cube, jittery, timeless } from './objectives';

/** The front is the concave curve from (0, 1) to (1, 0) on which y is 0.3. */
const goalsAt = ([x, y]: readonly number[]) => [x, 1 - x * x + 4 * (y - 0.3) ** 2];
/** The second goal is in a unit that is so many times smaller. */
const UNIT = 1e9;
/** Within this share of each goal's range, every part of the front should have a point. */
const NEAR = 0.15;

/** What a run with several goals promises, checked with this optimizer. */
export function goalChecks(
  optimizer: ModuleConfig,
  { budget = DEFAULT_BUDGET }: CheckOptions = {},
): Check[] {
  async function solve(options: MinimizeOptions = {}, timing?: number) {
    const calls: number[][] = [];
    const wait = timing === undefined ? undefined : jittery(() => 0, timing);
    const objective = async (x: number[]) => {
      calls.push([...x]);
      await wait?.(x);
      const [a, b] = goalsAt(x);
      return x[1] > 0.9 ? NaN : { a, b: UNIT * b };
    };
    const maxEvaluations = Math.ceil(budget / 5);
    const terms = { bounds: cube(2, 0, 1), goal: ['a', 'b'], seed: 1, maxEvaluations };
    const result = await minimize(objective, { optimizer, ...terms, ...options });
    const found = (result.front ?? []).map(({ x }) => goalsAt(x));
    return { result, calls, found };
  }

  function reaches(found: readonly number[][], from: number): void {
    for (let x = from; x <= 1; x += 0.1) {
      const aim = goalsAt([x, 0.3]);
      const isNear = (goals: number[]) => goals.every((goal, k) => goal <= aim[k] + NEAR);
      ok(found.some(isNear), `The front has no point near ${aim.join(', ')}.`);
    }
  }

  return checksFrom({
    async 'finds a concave front, whatever the units of the goals'() {
      reaches((await solve()).found, 0);
    },

    async 'lists just the feasible calls that no other beats'() {
      const { result, calls, found } = await solve({ constraints: { a: { min: 0.4 } } });
      const feasible = calls.filter(([x, y]) => x >= 0.4 && y <= 0.9).map(goalsAt);
      const scaled = ([a, b]: number[]) => [a, UNIT * b];
      const all = feasible.map(scaled);
      const unbeaten = all.filter((goals) => !all.some((other) => dominates(other, goals)));
      equal(result.evaluations, calls.length);
      deepEqual(new Set(found.map(scaled).map(String)), new Set(unbeaten.map(String)));
      reaches(found, 0.4);
    },

    async 'gives the same front at any timing'() {
      const options = { parallelism: 3, maxEvaluations: Math.ceil(budget / 20) };
      const [one, other] = [await solve(options, 1), await solve(options, 2)];
      deepEqual(timeless(one.result), timeless(other.result), DIFFERENT_RESULT);
    },
  });
}
