import {
  clamp,
  slot,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sampler,
  type StopReason,
} from '@globalts/core';
import { z } from 'zod';
import { Archive } from './archive';
import { suggester } from './suggester';

const parameters = z.object({
  initialPoints: z
    .int()
    .min(2)
    .max(10_000)
    .optional()
    .describe(
      'Points that are sampled before the first model; two more than half the variables by default, and at most 30.',
    ),
  modelSize: z
    .int()
    .min(10)
    .max(1000)
    .default(200)
    .describe('The most points in a model. Its cost grows with their cube.'),
  sampler: slot('Sampler', 'LatinHypercube').describe('Draws the first points.'),
  alongEqualities: slot('LocalOptimizer', 'Sqp').describe(
    'Takes the best point onto the equalities, if there are any, with the last third of the budget.',
  ),
});

/** A fit costs the points squared times the variables, which is kept below this. */
const MOST_WORK = 2e6;
const MOST_INITIAL_POINTS = 30;
/** Without a budget or a target, the run ends after this many evaluations for each variable. */
const USUAL_BUDGET = 30;

/** One point for each fit up to 200 evaluations and 30 variables. Beyond, batches keep the run affordable. */
const leastBatch = ({ evaluations, dimension }: Run) =>
  Math.floor(clamp(Math.max((evaluations / 200) ** 2, dimension / 15 - 1), 1, 100));

/**
 * Efficient global optimization after Jones, Schonlau and Welch. Its steps alternate between a model
 * of the whole box and one of the best point's neighbourhood, as in Diouane's TREGO.
 */
export class Bayesian implements GlobalOptimizer {
  static readonly description =
    'Fits a Gaussian process to all evaluations, and picks the points of highest expected improvement, or with several goals of hypervolume. It suits budgets of up to a few hundred.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;
  readonly handlesGoals = true;
  readonly plansByBudget = true;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly sampler: Sampler,
    private readonly alongEqualities: LocalOptimizer,
  ) {}

  async optimize(run: Run): Promise<StopReason> {
    const { dimension: n, grid, parallelism } = run;
    const archive = new Archive();
    const suggest = suggester(
      run,
      archive,
      Math.min(this.settings.modelSize, Math.floor(Math.sqrt(MOST_WORK / n))),
    );
    const sequence = this.sampler.createSequence(n, run.random);
    const evaluate = async (points: readonly Point[]) =>
      archive.add(await run.evaluate(points.map(grid.snap)));
    run.onEnd((best) => best && !run.noisy && run.addMinimum(best, undefined, 'best point'));

    archive.add(
      [...new Set([...run.known, ...run.starts, ...(run.start ? [run.start] : [])])].map(
        (each) => ({
          ...each,
          point: grid.snap(each.point),
        }),
      ),
    );
    // Each branch draws samples of its own.
    const usual = grid.conditions ? 2 : Math.min(Math.ceil(n / 2) + 2, MOST_INITIAL_POINTS);
    const missing = (this.settings.initialPoints ?? usual) - archive.size;
    if (missing > 0) await evaluate(sequence(parallelism * Math.ceil(missing / parallelism)));

    for (let finished = 0; ;) {
      const end = run.budget ?? (run.target === undefined ? USUAL_BUDGET * n + 10 : Infinity);
      const isOver = run.evaluations >= end;
      const [best] = archive.best(1);
      const nextFinish =
        finished === end ? Infinity : Math.min((2 * end) / 3, Math.max(2 * finished, 20 * n));
      if (best.equalities.length > 0 && run.evaluations >= nextFinish) {
        const { evaluation } = await run.search(this.alongEqualities, { start: best });
        if (evaluation) archive.add([evaluation]);
        finished = run.evaluations >= (2 * end) / 3 ? end : run.evaluations;
      } else if (isOver) {
        return run.budget === undefined ? 'maxIterations' : 'maxEvaluations';
      } else {
        const count = parallelism * Math.ceil(leastBatch(run) / parallelism);
        const points = suggest(Math.min(count, end - run.evaluations), end);
        const before = run.evaluations;
        await evaluate(points ?? sequence(parallelism));
        if (points?.length === 0 && before === run.evaluations) return 'stalled';
      }
    }
  }
}
