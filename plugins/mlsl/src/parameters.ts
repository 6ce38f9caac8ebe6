import { slot } from '@globalts/core';
import { z } from 'zod';

/** The Bayesian rule wants about 2w² samples for w minima, which a rugged function never grants. */
export const ITERATIONS_WITHOUT_BUDGET = 200;

export const FIRST_REDUCING_FACTOR = 0.2;

export const mlslParameters = z.object({
  newSampleSize: z
    .int()
    .min(1)
    .max(1_000_000)
    .default(100)
    .meta({ description: 'Samples drawn in each iteration.', aliases: ['N', 'sampleSize'] }),
  sampleReducingFactor: z
    .number()
    .positive()
    .max(1)
    .optional()
    .meta({
      description: `Searches start only from this best share of all samples. By default it is ${FIRST_REDUCING_FACTOR} until no further minimum is expected there, and then 1.`,
      aliases: ['gamma'],
    }),
  subregions: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .meta({
      description:
        'Equal parts of the box that get equal numbers of samples; as many as the parallelism by default.',
      aliases: ['P'],
    }),
  searchOrder: z
    .enum(['highestFirst', 'lowestFirst'])
    .default('highestFirst')
    .describe(
      "The order of an iteration's starts, by value. The highest tend to take longest; the lowest are the better bet if the budget allows only a few searches.",
    ),
  stopRule: z
    .enum(['auto', 'bayesian', 'none'])
    .default('auto')
    .describe(
      'The Bayesian rule ends the run when no further minimum is expected, unless a target is still unmet. With auto it applies only if there is no budget.',
    )
    .meta({ isStoppingRule: true }),
  maxNumberOfIterations: z
    .int()
    .min(1)
    .optional()
    .describe(
      `The most iterations; ${ITERATIONS_WITHOUT_BUDGET} by default if the stop rule applies and there is no budget.`,
    ),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples of each subregion.'),
  localOptimizer: slot('LocalOptimizer', 'Bfgs').describe('Searches from each start point.'),
  clusterizer: slot('Clusterizer', 'MultiLevelLinkage').describe('Selects the start points.'),
});

export type MlslParameters = z.output<typeof mlslParameters>;
