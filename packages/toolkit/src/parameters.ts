import { z } from 'zod';

/** The parameters that most local optimizers have. */
export const stepParameters = z.object({
  initStepLength: z
    .number()
    .positive()
    .max(2)
    .default(0.1)
    .describe(
      'The first step, in a box that is 2 wide. Short steps tend to stay in the basin of the start.',
    ),
  relativeConvergence: z
    .number()
    .min(0)
    .max(1)
    .default(1e-8)
    .describe(
      'The search ends when its step, or its relative decrease over a round, is below this.',
    ),
});

/** Hansen's default for an evolution strategy. */
export function defaultPopulation(dimension: number): number {
  return 4 + Math.floor(3 * Math.log(dimension));
}
