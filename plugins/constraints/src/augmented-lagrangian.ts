import {
  slot,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Penalty,
  type Run,
} from '@globalts/core';
import { z } from 'zod';
import { Supervisor } from './supervisor';

const parameters = z.object({
  weight: z
    .number()
    .positive()
    .default(100)
    .describe(
      'Ranks samples: a violation of typical size counts as this many typical spreads of the objective.',
    ),
  polisher: slot('LocalOptimizer', 'Bfgs').describe(
    'Ends the run on a feasible minimum if the optimizer has not.',
  ),
  method: slot('LocalOptimizer', 'MethodOfMultipliers').describe(
    'Drives each local optimizer that does not read the constraints itself.',
  ),
});

export class AugmentedLagrangian implements Penalty {
  static readonly description =
    'Adapts to the objective and to each constraint during every local search, and ends it on a feasible point.';
  static readonly parameters = parameters;

  /** Until its size is known, an equality may be so small that any value would pass. */
  readonly initialScales = { tolerances: 0 };

  constructor(
    private readonly settings: z.output<typeof parameters>,
    readonly polisher: LocalOptimizer,
    private readonly method: LocalOptimizer,
  ) {}

  penalize(value: number, violations: readonly number[]): number {
    return value + this.settings.weight * violations.reduce((sum, violation) => sum + violation, 0);
  }

  supervise(optimizer: GlobalOptimizer, run: Run): ReturnType<GlobalOptimizer['optimize']> {
    const { polisher, method } = this;
    return new Supervisor(run, { polisher, method }).optimize(optimizer);
  }
}
