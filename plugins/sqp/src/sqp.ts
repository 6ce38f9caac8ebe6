import {
  isFeasible,
  slot,
  type Evaluation,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { stepParameters } from '@globalts/toolkit';
import { z } from 'zod';
import { Descent } from './descent';
import { counting, evaluationOf, spreadOut, stepInside } from './start';

const parameters = stepParameters.extend({
  fallback: slot('LocalOptimizer', 'CuttingPlanes').describe(
    'Takes over where models are of no use: at a kink, a jump or a constraint that says yes or no.',
  ),
  large: slot('LocalOptimizer', 'MethodOfMultipliers').describe(
    'Runs instead above 1,000 variables, or where the variables times the constraints exceed 2 million.',
  ),
});

const LONG_STEP = 0.3;
const MOST_VARIABLES = 1000;
/** Each constraint needs some dozens of vectors. */
const MOST_ENTRIES = 2e6;

/** Sequential quadratic programming in a trust region, on difference gradients. */
export class Sqp implements LocalOptimizer {
  static readonly description =
    'Steps on a model of the objective and one of each constraint. On a smooth problem with constraints it needs the fewest evaluations.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly fallback: LocalOptimizer,
    private readonly large: LocalOptimizer,
  ) {}

  *search(start: Sample, outer: SearchContext): Search<Sample | undefined> {
    const [context, evaluationsLeft] = counting(outer);
    const { initStepLength, relativeConvergence } = this.settings;
    const { step = initStepLength, rival = Infinity } = context.hints;
    const first = yield* evaluationOf(start, context);
    const { length: n } = first.point;
    if (
      n > MOST_VARIABLES ||
      n * (first.inequalities.length + first.equalities.length) > MOST_ENTRIES
    )
      return yield* this.large.search(first, context);

    let best = yield* stepInside(first, context);
    // A short first step says that the start is trusted.
    if (step >= LONG_STEP) best = yield* spreadOut(best, context);
    if (Math.abs(best.objective) < Infinity) {
      const descent = new Descent(best, step, relativeConvergence, context, evaluationsLeft);
      const ending = yield* descent.converge();
      best = ending === 'minimum' ? descent.center : descent.best;
      if (ending === 'dead end') return undefined;
      if (ending === 'breakdown') context.report(best);
      if (ending === 'minimum')
        return isFeasible(best) ? best : ({ ...best, isWithinRounding: true } as Evaluation);
    }
    // The fallback costs many times as much, which a point above its rival is not worth.
    if (best.value > rival - 1e-6 * Math.abs(rival)) return undefined;
    return yield* this.fallback.search(best, {
      ...context,
      hints: { ...context.hints, step: Math.min(step, 0.1) },
    });
  }
}
