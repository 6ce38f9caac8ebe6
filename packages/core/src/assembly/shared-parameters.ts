import { z } from 'zod';
import { DEFAULT_EQUALITY_TOLERANCE } from '../evaluation/violation';
import { slot } from './module';
import type { Role } from './roles';

export const MAX_THREADS = 256;

/** Accepted at the root of a config, whichever optimizer it names. Options and flags override them. */
export const runParameters = z.object({
  maxNumberOfFunctionEvaluations: z
    .int()
    .min(1)
    .optional()
    .meta({
      description: 'The most calls of the objective in the whole run.',
      aliases: ['maxFunctionEvaluations', 'maxEvaluations'],
    }),
  maxRuntimeInSeconds: z
    .number()
    .positive()
    .optional()
    .meta({
      description: 'The longest time that the run may take.',
      aliases: ['maxSeconds'],
    }),
  knownGlobalOptimumValue: z
    .number()
    .optional()
    .describe('The run ends within 1e-8 of this value.'),
  threadCount: z
    .int()
    .min(1)
    .max(MAX_THREADS)
    .optional()
    .meta({
      description: 'The number of threads; with 1, the default, the objective runs inline.',
      aliases: ['threads'],
    }),
  penalty: slot('Penalty').describe(
    'Handles the constraints, if there are any; AugmentedLagrangian by default.',
  ),
  equalityTolerance: z
    .number()
    .min(0)
    .default(DEFAULT_EQUALITY_TOLERANCE)
    .describe(
      'An equality holds where |h(x)| is at most this. AugmentedLagrangian adapts it to very small and very large ones.',
    ),
  evaluator: slot('Evaluator').describe(
    'Where the objective is evaluated; Inline by default, and Program for a command.',
  ),
});

/** Accepted by every local optimizer, and enforced for it by the run. */
const searchParameters = z.object({
  maxFunctionEvaluations: z
    .int()
    .min(1)
    .optional()
    .meta({
      description: 'The most evaluations in one search; 10,000 for each variable by default.',
      aliases: ['maxNumberOfFunctionEvaluations', 'maxEvaluations'],
    }),
});

/** The parameters that a module accepts without declaring them. */
export function sharedShape(role: Role, isRoot: boolean): Record<string, z.ZodType> {
  if (role === 'LocalOptimizer') return searchParameters.shape;
  return role === 'GlobalOptimizer' && isRoot ? runParameters.shape : {};
}
