import { AugmentedLagrangian } from './augmented-lagrangian';
import { withFeasibleMinima } from './feasible-minima';
import { MethodOfMultipliers } from './method-of-multipliers';
import { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from './penalties';

export {
  AdditivePenalty,
  AugmentedLagrangian,
  BarrierPenalty,
  MethodOfMultipliers,
  QuadraticPenalty,
  withFeasibleMinima,
};
export const modules = {
  AugmentedLagrangian,
  QuadraticPenalty,
  BarrierPenalty,
  AdditivePenalty,
  MethodOfMultipliers,
};
