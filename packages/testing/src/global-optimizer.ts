import { deepEqual, equal, ok, rejects } from 'node:assert/strict';
import { minimize, type MinimizeOptions } from '@globalts/api';
import { RunError, type Bounds, type ModuleConfig, type Objective } from '@globalts/core';
import {
  checksFrom,
  DEFAULT_BUDGET,
  DEFAULT_PRECISION,
  DIFFERENT_RESULT,
  type Check,
  type CheckOptions,
} from './check';
import { bowl, cube, jittery, rastrigin, recorded, timeless, type Formula } from './objectives';
import { withProblemFile } from './problem-file';

const NO_LIMIT = { maxEvaluations: undefined };

const scaled =
  (factor: number): Formula =>
  (x) =>
    bowl(x.map((t) => t * factor));

const AWKWARD_BOXES: [name: string, objective: Formula, bounds: Bounds, minimizer: number[]][] = [
  ['one variable', bowl, cube(1), [1]],
  ['a fixed variable', bowl, cube(3).with(1, [3, 3]), [1, 3, 1]],
  ['only fixed variables', bowl, [[2, 2]], [2]],
  ['a minimum on a face', bowl, cube(2).with(0, [2, 7]), [2, 1]],
  ['a minimum in a corner', bowl, cube(3, 2, 7), [2, 2, 2]],
  ['a box 1e-19 wide', scaled(3e19), cube(2, 0, 1e-19), [1e-19 / 3, 1e-19 / 3]],
  ['a box 1e15 wide', scaled(1 / 3e14), cube(2, 0, 1e15), [3e14, 3e14]],
];

/** What every run promises its user, checked with this optimizer. */
export function globalOptimizerChecks(
  optimizer: ModuleConfig,
  { precision = DEFAULT_PRECISION, budget = DEFAULT_BUDGET }: CheckOptions = {},
): Check[] {
  const solve = (
    problem: Objective | { module: string },
    bounds: Bounds,
    options?: MinimizeOptions,
  ) => minimize(problem, { bounds, optimizer, seed: 1, maxEvaluations: budget, ...options });
  const isSolved = ({ value }: { value: number }) =>
    ok(value < precision, `The minimum is 0, but the run ended at ${value}.`);

  async function endsByItself(objective: Formula, dimension: number) {
    const result = await solve(objective, cube(dimension), NO_LIMIT);
    ok(result.evaluations < 1_000_000, 'Without a budget the optimizer did not stop by itself.');
    return result;
  }

  async function repeats(limit: MinimizeOptions) {
    const options = { parallelism: 3, maxEvaluations: Math.ceil(budget / 2), ...limit };
    const inline = timeless(await solve(rastrigin, cube(3), options));
    for (const seed of [1, 2]) {
      const objective = jittery(rastrigin, seed);
      deepEqual(timeless(await solve(objective, cube(3), options)), inline, DIFFERENT_RESULT);
      ok(
        objective.load.mostAtOnce <= 3,
        'More evaluations were in flight than parallelism allows.',
      );
    }
    await withProblemFile(String(rastrigin), async ({ module, calls }) => {
      const threaded = await solve({ module }, cube(3), { ...options, threads: 2 });
      deepEqual(timeless(threaded), inline, `On threads: ${DIFFERENT_RESULT}`);
      equal((await calls()).length, inline.evaluations);
    });
  }

  const boxChecks = AWKWARD_BOXES.map(([name, objective, bounds, minimizer]) => ({
    name: `solves a problem with ${name}`,
    async run() {
      const { x } = await solve(objective, bounds);
      const isNear = ([min, max]: Bounds[number], i: number) =>
        Math.abs(x[i] - minimizer[i]) <= 0.2 * Math.sqrt(precision) * (max - min);
      ok(bounds.every(isNear), `The minimum is at ${minimizer.join()}, not at ${x.join()}.`);
    },
  }));

  const runChecks = checksFrom({
    async 'stays within bounds that do not survive scaling'() {
      const bounds: Bounds = [
        [0.1, 0.7],
        [-1 / 3, 1e-3],
        [1e15 + 2, 1e15 + 7],
      ];
      const objective = recorded(([a, b, c]) => b - a - (c - 1e15));
      await solve(objective, bounds);
      const isInside = (t: number, i: number) => t >= bounds[i][0] && t <= bounds[i][1];
      deepEqual(
        objective.calls.filter(({ x }) => !x.every(isInside)),
        [],
      );
    },

    async 'lets the objective keep and overwrite its argument'() {
      const seen = new Set<number[]>();
      const vandal = (x: number[]) => {
        ok(Array.isArray(x) && !seen.has(x), 'The objective did not get a fresh array.');
        const value = rastrigin(x);
        seen.add(x.fill(NaN));
        return value;
      };
      const [vandalized, usual] = [await solve(vandal, cube(2)), await solve(rastrigin, cube(2))];
      deepEqual(timeless(vandalized), timeless(usual), DIFFERENT_RESULT);
    },

    async 'keeps to its budget, and ends at the best call'() {
      for (const maxEvaluations of [1, 2, 37, 250]) {
        for (const parallelism of [1, 5]) {
          const objective = recorded(rastrigin);
          const options = { maxEvaluations, parallelism, target: -1 };
          const { x, value, evaluations, stopReason } = await solve(
            jittery(objective, 1),
            cube(4),
            options,
          );
          equal(evaluations, objective.calls.length);
          ok(
            evaluations <= maxEvaluations,
            `${evaluations} calls exceed the budget of ${maxEvaluations}.`,
          );
          if (stopReason === 'maxEvaluations') equal(evaluations, maxEvaluations);
          deepEqual([value, value], [objective.lowest(), rastrigin(x)]);
        }
      }
    },

    'ends without any limit': async () => isSolved(await endsByItself(bowl, 2)),
    'ends on a constant function': async () => equal((await endsByItself(() => 7, 3)).value, 7),
    'repeats at any timing and on threads': () => repeats({}),
    'repeats when it has a target': () => repeats({ target: 2.5 }),

    async 'stops at an abort'() {
      const halfway = Math.ceil(
        (await solve(rastrigin, cube(3), { maxEvaluations: 260 })).evaluations / 2,
      );
      const controller = new AbortController();
      const objective = recorded((x) => {
        if (objective.calls.length === halfway) controller.abort();
        return rastrigin(x);
      });
      const options = { maxEvaluations: 260, signal: controller.signal };
      const { stopReason, evaluations, value } = await solve(objective, cube(3), options);
      deepEqual([stopReason, evaluations, value], ['aborted', halfway, objective.lowest()]);
    },

    async 'passes by failed points'() {
      const objective = recorded((x) => (x[0] < -1 ? NaN : x[1] > 3 ? Infinity : bowl(x)));
      const result = await solve(objective, cube(2));
      const hasFailed = ({ value }: { value: number }) => !Number.isFinite(value);
      equal(result.failures, objective.calls.filter(hasFailed).length);
      deepEqual(result.minima.filter(hasFailed), []);
      isSolved(result);
      await rejects(
        solve(() => NaN, cube(2), NO_LIMIT),
        (error) => error instanceof RunError && !error.cause,
      );
    },

    async 'lists only true values among the minima'() {
      const { minima } = await solve(rastrigin, cube(2));
      const untrue = minima.filter(({ x, value }) => rastrigin(x) !== value);
      deepEqual(untrue, [], 'A minimum has another value than the objective has there.');
    },

    async 'begins at a start on a bound'() {
      const objective = recorded(bowl);
      isSolved(await solve(objective, cube(2, -0.7, 5.3), { start: [5.3, 0.1] }));
      deepEqual(objective.calls[0].x, [5.3, 0.1]);
    },

    async 'makes progress in 500 variables'() {
      const objective = recorded(bowl);
      const { value } = await solve(objective, cube(500), {
        maxEvaluations: Math.ceil((4 * budget) / 3),
      });
      equal(value, objective.lowest());
      ok(value < objective.calls[0].value, 'No point was lower than the first.');
    },
  });
  return [...runChecks, ...boxChecks];
}
