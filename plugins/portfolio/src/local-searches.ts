import {
  byValue,
  slot,
  type LocalOptimizer,
  type Member,
  type Run,
  type Sample,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  localOptimizer: slot('LocalOptimizer', 'Bfgs').describe('Makes one search in each turn.'),
  share: z
    .number()
    .positive()
    .default(1)
    .describe("Its share of the evaluations, against the other members' shares."),
  from: z
    .enum(['sample', 'best'])
    .default('sample')
    .describe(
      'Whether a search starts at the lowest of a few new random points, or at each new best point of the run.',
    ),
});

/** So that no member starves the others, a search gets the evaluations that the run has made, or this many for each variable. */
const LEAST_ALLOWANCE = 200;

export class LocalSearches implements Member {
  static readonly description =
    'Spends its share of a portfolio on searches of one local optimizer.';
  static readonly parameters = parameters;

  readonly share: number;
  /** The user's starts, and then the ends of searches that were cut short at the best point. */
  private waiting: Sample[] | undefined;
  private lowestEnd = Infinity;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly localOptimizer: LocalOptimizer,
  ) {
    this.share = settings.share;
  }

  async takeTurn(run: Run): Promise<void> {
    const waiting = (this.waiting ??= run.start ? [run.start, ...run.starts] : []);
    const start = waiting.shift() ?? this.newBest(run) ?? (await lowestSample(run));
    if (start.value === Infinity) return;
    const allowance = Math.max(LEAST_ALLOWANCE * run.dimension, run.evaluations);
    const hints = { workers: run.parallelism };
    const end = await run.search(this.localOptimizer, { start, allowance, hints });
    this.lowestEnd = Math.min(this.lowestEnd, end.value);
    const isAhead = end.value < start.value && end.value <= (run.best?.value ?? Infinity);
    if (end.converged) run.addMinimum(end);
    else if (isAhead && end.evaluations >= allowance) waiting.push(end);
  }

  /** Nothing if this member has been there. A second search would find the same. */
  private newBest({ best }: Run): Sample | undefined {
    if (this.settings.from !== 'best' || !best || best.value >= this.lowestEnd) return undefined;
    this.lowestEnd = best.value;
    return best;
  }
}

async function lowestSample(run: Run): Promise<Sample> {
  const points = Array.from({ length: run.dimension + 1 }, () => run.random.pointIn(run.box));
  return (await run.evaluate(points)).sort(byValue)[0];
}
