import { slots, type GlobalOptimizer, type Member, type Run } from '@globalts/core';
import { runPortfolio } from '@globalts/toolkit';
import { z } from 'zod';

const parameters = z.object({
  patience: z
    .number()
    .positive()
    .default(1000)
    .describe(
      'Without a budget or target, the run ends after this many evaluations for each variable.',
    )
    .meta({ isStoppingRule: true }),
  members: slots('Member', 'LocalSearches', [
    { localOptimizer: 'Bfgs' },
    { localOptimizer: 'CmaEs' },
  ]).describe('The methods that take turns. One that names no module is a `LocalSearches`.'),
});

export class Portfolio implements GlobalOptimizer {
  static readonly description =
    'Shares the budget between the members that you list. Each turn goes to the one that is furthest behind its share.';
  static readonly parameters = parameters;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly members: readonly Member[],
  ) {}

  optimize(run: Run): Promise<void> {
    return runPortfolio(run, {
      members: Object.fromEntries(this.members.map((member, k) => [`member ${k + 1}`, member])),
      patience: () => this.settings.patience * run.dimension,
    });
  }
}
