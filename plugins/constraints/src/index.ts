import type { ModuleClass } from '@globalts/core';
import { AugmentedLagrangian } from './augmented-lagrangian';
import { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from './penalties';

export { AdditivePenalty, AugmentedLagrangian, BarrierPenalty, QuadraticPenalty };
export const modules: ModuleClass[] = [
  AugmentedLagrangian,
  QuadraticPenalty,
  BarrierPenalty,
  AdditivePenalty,
];
