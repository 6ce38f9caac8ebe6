import {
  clamp,
  thinned,
  type Evaluation,
  type GlobalOptimizer,
  type Point,
  type Run,
  type StopReason,
} from '@globalts/core';
import { TradeOff } from '@globalts/toolkit';
import { z } from 'zod';
import { budgetOf, findsAny, firstPoints, requireGoals } from './common';
import { survivorsOf } from './selection';
import { childOf } from './variation';

const parameters = z.object({
  population: z
    .int()
    .min(4)
    .max(1000)
    .optional()
    .describe('How many points survive. By default it grows with the evaluations, from 12 to 100.'),
});

const sizeFor = ({ evaluations }: Run) => Math.round(clamp(Math.sqrt(evaluations), 12, 100));
/** The children of one generation, as a share of the population. */
const BROOD = 1 / 4;
const MOST_DRAWS = 20;

/** Beume, Naujoks and Emmerich's SMS-EMOA, which removes the point that adds the least hypervolume. */
export class SmsEmoa implements GlobalOptimizer {
  static readonly description =
    'For several goals: an evolution that selects by dominance, and then by hypervolume. It suits rugged ground.';
  static readonly parameters = parameters;

  readonly handlesGoals = true;
  readonly handlesConstraints = true;
  readonly plansByBudget = true;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  async optimize(run: Run): Promise<StopReason> {
    requireGoals(run, 'SmsEmoa');
    const { parallelism } = run;
    const size = () => this.settings.population ?? sizeFor(run);
    const missing = size() - run.history.size;
    if (missing > 0) await run.evaluate(firstPoints(run, missing));
    let population: Evaluation[] = [
      ...new Set([...thinned(run.front, size()), ...run.history.all().slice(-size())]),
    ];

    while (run.evaluations < budgetOf(run)) {
      population = survivorsOf(population, size(), new TradeOff(run));
      const count = parallelism * Math.ceil((BROOD * size()) / parallelism);
      const children = Array.from({ length: count }, () => freshChild(population, run));
      const before = run.evaluations;
      population.push(...(await run.evaluate(children)));
      if (run.evaluations === before && !(await findsAny(run))) return 'stalled';
    }
    return run.budget === undefined ? 'maxIterations' : 'maxEvaluations';
  }
}

function freshChild(population: readonly Evaluation[], run: Run): Point {
  for (let draw = 1; ; draw++) {
    const child = run.grid.snap(childOf(population, run));
    if (draw === MOST_DRAWS || !run.history.at(child)) return child;
  }
}
