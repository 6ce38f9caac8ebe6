import { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from '@globalts/constraints';
import type { ModuleClass } from '@globalts/core';
import { Inline } from '@globalts/evaluators';
import { Global, PGlobal, SingleLinkage } from '@globalts/global';
import { Doubling, NelderMead, NUnirandi, Rosenbrock, Unirandi } from '@globalts/local-search';

export const BUILT_INS: readonly ModuleClass[] = [
  Global, PGlobal,
  Unirandi, NUnirandi, Rosenbrock, NelderMead,
  Doubling,
  SingleLinkage,
  QuadraticPenalty, BarrierPenalty, AdditivePenalty,
  Inline,
];

export const DEFAULT_OPTIMIZER = 'Global';
export const DEFAULT_PENALTY = 'QuadraticPenalty';
