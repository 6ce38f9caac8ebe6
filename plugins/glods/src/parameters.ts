import { slot } from '@globalts/core';
import { z } from 'zod';

export const parameters = z.object({
  initialStep: z
    .number()
    .positive()
    .max(2)
    .default(0.125)
    .meta({
      description: 'The first step from a point in a new region. Each variable spans 2.',
      aliases: ['alpha0'],
    }),
  initialRadius: z
    .number()
    .positive()
    .max(2)
    .optional()
    .meta({
      description:
        'The comparison radius of a point in a new region: at least initialStep, and equal to it by default.',
      aliases: ['r0'],
    }),
  contraction: z
    .number()
    .positive()
    .lt(1)
    .default(0.5)
    .meta({ description: 'Multiplies the step after a poll that fails.', aliases: ['beta'] }),
  expansion: z
    .number()
    .min(1)
    .default(2)
    .meta({
      description: 'Multiplies the step after two successes in a row along one course.',
      aliases: ['gamma'],
    }),
  tolerance: z.number().min(1e-15).default(1e-8).meta({
    description: 'An active point has converged when its step falls below this.',
    isStoppingRule: true,
  }),
  polling: z
    .enum(['opportunistic', 'complete'])
    .default('opportunistic')
    .describe('Whether a poll ends at its first success or tries every direction.'),
  acceleration: z
    .boolean()
    .default(true)
    .describe(
      'Begins a poll with one point that is guessed from the recent moves and values, and contracts faster near a minimum.',
    ),
  cache: z.boolean().default(true).describe('Remembers values, so that no point is paid twice.'),

  localOptimizer: slot('LocalOptimizer').describe(
    'Refines each active point once its step has contracted twice; none by default.',
  ),
  alongEqualities: slot('LocalOptimizer', 'Sqp').describe(
    'Refines them where there are equalities and no localOptimizer is given.',
  ),

  polls: slot('LocalOptimizer', 'Polls').describe(
    'In a long run, takes each active point to its end in one piece of work. That needs level to be left out.',
  ),

  searchStep: z
    .enum(['samples', 'radialBasis'])
    .default('samples')
    .describe(
      'With radialBasis, each search step also tries the local minima of a model through the points so far.',
    ),
  sampler: slot('Sampler', 'Sobol').describe('Draws the points of the search step.'),
  sampleSize: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe(
      'Points in each search step; by default one for each variable, and more in a long run.',
    ),
  searchTrigger: z
    .enum(['activePoints', 'failures'])
    .default('activePoints')
    .describe(
      'A search step is due when at most searchThreshold active points have yet to converge, or after that many failed polls in a row.',
    ),
  searchThreshold: z.int().min(1).default(2).describe('The count at which searchTrigger fires.'),

  level: z
    .int()
    .min(1)
    .max(3)
    .optional()
    .describe(
      'Poll centres at a time: 1, 2, or with 3 as many as keep the workers busy. By default it follows from the parallelism.',
    ),
  tieRule: z
    .enum(['lowest', 'average', 'highest'])
    .default('lowest')
    .describe('By its value, which of the points with the largest step becomes a further centre.'),
  pollOrder: z
    .enum(['ordered', 'unordered'])
    .optional()
    .describe(
      "Whether a poll takes its values in the order of its directions or as they arrive. By default it follows the run's option `ordered`.",
    ),
});

export const pollParameters = parameters.pick({
  initialStep: true,
  contraction: true,
  expansion: true,
  tolerance: true,
  polling: true,
  acceleration: true,
});

export type Parameters = z.output<typeof parameters>;
