import {
  slot,
  Tokens,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { stepParameters } from '@globalts/toolkit';
import { inject } from 'inversify';
import { z } from 'zod';
import { Descent } from './descent';
import { DenseInverse, LimitedInverse } from './inverse-hessian';

const parameters = stepParameters.extend({
  memory: z
    .int()
    .min(1)
    .default(50)
    .describe(
      'The number of updates that are kept. Up to twice as many variables, a full matrix is no larger and is used instead.',
    ),
  fallback: slot('LocalOptimizer', 'NUnirandi').describe(
    'Takes over where gradients are of no use: at a kink, a cliff, or in noise.',
  ),
});

/**
 * The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno on difference gradients,
 * projected onto the box.
 */
export class Bfgs implements LocalOptimizer {
  static readonly description =
    'A quasi-Newton method on difference gradients. It needs few evaluations on a smooth function.';
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LocalOptimizer) private readonly fallback: LocalOptimizer,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { initStepLength, relativeConvergence, memory } = this.settings;
    const firstStep = context.hints.step ?? initStepLength;
    const descent = new Descent(
      start,
      firstStep,
      relativeConvergence,
      context.box,
      context.hints.workers ?? 1,
      (boost) =>
        start.point.length <= 2 * memory ? new DenseInverse(boost) : new LimitedInverse(memory),
    );
    if (start.value < Infinity && !context.hints.hasBrokenDown) {
      const ending = yield* descent.converge(
        context.hints.rival ?? Infinity,
        context.hints.hopeless,
      );
      if (ending !== 'breakdown') return ending === 'minimum' ? descent.best : undefined;
      if (context.hints.modelsOnly) {
        context.report(descent.best);
        return undefined;
      }
    }
    return yield* this.fallback.search(descent.best, {
      ...context,
      hints: { ...context.hints, step: firstStep },
    });
  }
}
