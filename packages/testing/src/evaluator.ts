import { deepEqual, equal, ok, rejects } from 'node:assert/strict';
import { minimize, type MinimizeOptions, type Result } from '@globalts/api';
import {
  contextFor,
  EvaluatorChain,
  findBuiltIn,
  nodePlatform,
  serveProblem,
  USUAL_TERMS,
  withDefaults,
} from '@globalts/api/internal';
import type { ModuleConfig, Outcome } from '@globalts/core';
import { measureOf, toOutcome } from '@globalts/core/runtime';
import { checksFrom, resolve, type Check } from './check';
import { cube, timeless } from './objectives';
import { withProblemFile, type ProblemFile } from './problem-file';

/** Numbers that do not survive JSON, or a short decimal form. */
const AWKWARD = [0.1 + 0.2, -1e-300, 1e15 + 0.125];
const ANSWERS = `[${AWKWARD.join()}, NaN, Infinity, -Infinity,
  { value: 1, inequalities: [-1, NaN], equalities: [${AWKWARD.join()}] },
  { residuals: [${AWKWARD.join()}], mass: 2, stress: Infinity }]`;
const BOWL = '(x[0] - 1) ** 2 + (x[1] - 1) ** 2';

const SILENT = { debug: () => undefined, info: () => undefined, warn: () => undefined };

/**
 * The problems are files, so that they can be evaluated anywhere. For a Program they are commands,
 * and for a Queue a worker is started here, on the Redis that its URL names.
 */
export function evaluatorChecks(evaluator: ModuleConfig): Check[] {
  async function withProblem(
    objective: string,
    use: (file: ProblemFile, path: string) => Promise<void>,
  ) {
    const blueprint = await resolve(evaluator, 'Evaluator');
    const queue = findBuiltIn(blueprint, 'Queue')?.parameters.url as string | undefined;
    await withProblemFile(objective, async (file) => {
      const path = findBuiltIn(blueprint, 'Program') ? file.command : file.module;
      const end = new AbortController();
      const worker = { queue: queue ?? '', threads: 1, signal: end.signal, logger: SILENT };
      const serving = queue === undefined ? undefined : serveProblem(path, worker, nodePlatform);
      try {
        await Promise.race([use(file, path), ...(serving ? [serving] : [])]);
      } finally {
        end.abort();
        await serving;
      }
    });
  }

  type Evaluate = (x: number[]) => Promise<Outcome>;
  function using(
    objective: string,
    work: (evaluate: Evaluate, file: ProblemFile, chain: EvaluatorChain) => Promise<void> | void,
  ) {
    return withProblem(objective, async (file, path) => {
      const problem = withDefaults(await nodePlatform.readProblem(path));
      const context = contextFor(problem, USUAL_TERMS, { logger: SILENT }, nodePlatform);
      const chain = await EvaluatorChain.open(await resolve(evaluator, 'Evaluator'), context);
      const measure = measureOf(problem, USUAL_TERMS);
      try {
        await work(async (x) => toOutcome(await chain.evaluate(x, measure)), file, chain);
      } finally {
        await chain.close();
      }
    });
  }

  function equalsInline(objective: string, more: MinimizeOptions = {}) {
    const options = { bounds: cube(2), seed: 1, maxEvaluations: 120, parallelism: 3, ...more };
    return withProblem(objective, async ({ module }, path) => {
      const optimizer = { module: 'PGlobal', newSampleSize: 20 };
      const inline: Result = await minimize({ module }, { ...options, optimizer });
      const own = await minimize(
        { module: path },
        { ...options, cache: false, optimizer: { ...optimizer, evaluator } },
      );
      deepEqual(timeless(own), timeless(inline), 'The result differs from that of an inline run.');
    });
  }

  return checksFrom({
    'has a whole number of workers': () =>
      using('() => 0', (_, __, { outermost, workers: inherited }) => {
        const { workers = inherited } = outermost as { workers?: number };
        ok(Number.isInteger(workers) && workers >= 1, `workers is ${workers}.`);
      }),

    'passes a point on exactly, and once': () =>
      using('() => 0', async (evaluate, { calls }) => {
        await evaluate([...AWKWARD]);
        deepEqual(await calls(), [AWKWARD]);
      }),

    'hands back every kind of outcome unchanged': () =>
      using(`async ([i]) => ${ANSWERS}[i]`, async (evaluate) => {
        const outcomes = [
          ...[...AWKWARD, NaN, Infinity, -Infinity],
          { value: 1, inequalities: [-1, NaN], equalities: AWKWARD },
          toOutcome({ residuals: AWKWARD, mass: 2, stress: Infinity }),
        ];
        for (const [i, outcome] of outcomes.entries()) deepEqual(await evaluate([i]), outcome);
      }),

    'rejects when the objective always throws, and then goes on': () =>
      using(
        `async ([x]) => { if (x === 0) throw new Error('broken'); return x + 1; }`,
        async (evaluate) => {
          await rejects(evaluate([0]));
          equal(await evaluate([3]), 4);
        },
      ),

    'matches answers to points when they overtake each other': () =>
      equalsInline(
        `(x) => new Promise((answer) => setTimeout(answer, Math.abs(1e6 * x[0]) % 4, ${BOWL}))`,
      ),
    'gives the inline result with failed points': () =>
      equalsInline(`(x) => x[0] < -1 ? NaN : ${BOWL}`),
    'gives the inline result with constraints': () =>
      equalsInline(`(x) => ({ cost: ${BOWL}, reach: x[0], inequalities: [x[1] - 4] })`, {
        goal: 'cost',
        constraints: { reach: { min: 2 } },
      }),
  });
}
