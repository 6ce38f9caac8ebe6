import {
  isFit,
  slot,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { searchIn, stepParameters } from '@globalts/toolkit';
import { z } from 'zod';
import { counting, evaluationOf } from '../start';
import { evenUnits } from './even-units';
import { LevenbergMarquardt } from './levenberg-marquardt';

const parameters = stepParameters.extend({
  general: slot('LocalOptimizer', 'Sqp').describe(
    'Runs instead where the problem has constraints, or no residuals.',
  ),
  fallback: slot('LocalOptimizer', 'Bfgs').describe(
    'Takes over at a kink or a plateau. It runs instead above 200 variables, or where the variables times the residuals exceed 20 million.',
  ),
});

const MOST_VARIABLES = 200;
const MOST_ENTRIES = 2e7;

export class LeastSquares implements LocalOptimizer {
  static readonly description =
    'Steps on a linear model of each residual. On a fit it needs the fewest evaluations.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    private readonly general: LocalOptimizer,
    private readonly fallback: LocalOptimizer,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { initStepLength, relativeConvergence } = this.settings;
    const { step = initStepLength, rival = Infinity, modelsOnly } = context.hints;
    const [counted, evaluationsLeft] = counting(context);
    let best = yield* evaluationOf(start, counted);
    if (!isFit(best) || best.inequalities.length + best.equalities.length > 0)
      return yield* this.general.search(best, context);

    const { units } = context;
    if (units?.stretchedAxes.length) {
      const [coordinates, box] = evenUnits(best.point, units, context);
      return yield* searchIn(coordinates, this, best, { ...context, box });
    }

    const { length: n } = best.point;
    if (n <= MOST_VARIABLES && n * best.residuals.length <= MOST_ENTRIES) {
      const method = new LevenbergMarquardt(
        best,
        step,
        relativeConvergence,
        counted,
        evaluationsLeft,
      );
      const ending = yield* method.converge();
      best = method.best;
      if (ending === 'minimum') return best;
      if (ending === 'breakdown') context.report(best);
      if (ending === 'hopeless' || modelsOnly || best.value > rival) return undefined;
    }
    return yield* this.fallback.search(best, context);
  }
}
