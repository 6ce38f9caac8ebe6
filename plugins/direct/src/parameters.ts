import { slot } from '@globalts/core';
import { z } from 'zod';

export const directParameters = z.object({
  epsilon: z
    .number()
    .min(0)
    .default(1e-4)
    .describe(
      'Hull selection passes over a box that cannot improve the lowest value by this share of it.',
    )
    .meta({ aliases: ['EPS'] }),
  selection: z
    .enum(['hull', 'aggressive'])
    .default('hull')
    .describe(
      'Which boxes are divided: the potentially optimal ones, or the lowest of every size whatever epsilon is.',
    ),
  locallyBiased: z
    .boolean()
    .default(false)
    .describe('Measures a box by its longest side (DIRECT-L), which suits few local minima.'),
  maxIterations: z
    .int()
    .min(1)
    .optional()
    .describe('The most iterations.')
    .meta({ aliases: ['MAX_ITER', 'maxNumberOfIterations'], isStoppingRule: true }),
  minDiameter: z
    .number()
    .positive()
    .optional()
    .describe("Stops when the best box's diagonal is this short, with each side at first 1 long.")
    .meta({ aliases: ['MIN_DIA'], isStoppingRule: true }),
  diameterUnits: z
    .enum(['scaled', 'user'])
    .default('scaled')
    .describe("With user, minDiameter is in the units of the variables, as VTDIRECT95's is.")
    .meta({ isStoppingRule: true }),
  stopAtRoundOff: z
    .boolean()
    .default(false)
    .describe('Stops when the best box is too small to divide, as VTDIRECT95 does.')
    .meta({ isStoppingRule: true }),
  minImprovement: z
    .number()
    .positive()
    .optional()
    .describe('Stops when an iteration improves the lowest value f by less than this · (1 + |f|).')
    .meta({ aliases: ['OBJ_CONV'], isStoppingRule: true }),
  bestBoxes: z
    .int()
    .min(1)
    .default(1)
    .describe('The most boxes to list among the minima.')
    .meta({ isStoppingRule: true }),
  minSeparation: z
    .number()
    .positive()
    .optional()
    .describe('The least weighted distance between best boxes; by default half the diagonal.')
    .meta({ aliases: ['MIN_SEP'], isStoppingRule: true }),
  weights: z
    .array(z.number().positive())
    .optional()
    .describe(
      "The length of each free variable's range, for minSeparation and subdomains; by default 1.",
    )
    .meta({ aliases: ['W'], isStoppingRule: true }),
  separationWeights: z
    .array(z.number().positive())
    .optional()
    .describe('Takes the place of weights for minSeparation alone.')
    .meta({ isStoppingRule: true }),
  subdomains: z
    .int()
    .min(1)
    .max(10_000)
    .default(1)
    .describe('Equal parts of the box, each with a search of its own.'),
  masters: z
    .int()
    .min(1)
    .max(1000)
    .default(1)
    .describe('Spreads the boxes over this many threads or workers of a queue.')
    .meta({ isStoppingRule: true }),
  binSize: z
    .int()
    .min(1)
    .optional()
    .describe('Points in one task for a worker; by default an iteration is shared out evenly.'),
  speculative: z
    .boolean()
    .default(false)
    .describe(
      'Workers that would be idle evaluate points that later iterations are likely to need.',
    ),
  limitColumns: z
    .boolean()
    .default(true)
    .describe('Forgets the boxes that cannot be selected within maxIterations.')
    .meta({ isStoppingRule: true }),
  localOptimizer: slot('LocalOptimizer').describe('Polishes the best boxes; none by default.'),
});

export type DirectParameters = z.output<typeof directParameters>;
