// `globalts`, apart from `minimize` and `openStudy`. It is kept working in every later release.
export { InputError, RunError } from '@globalts/core';
export type {
  Answer,
  Bounds,
  Choice,
  ConfigTree,
  Constraints,
  ConstraintStatus,
  FrontPoint,
  Limit,
  ListedVariable,
  Logger,
  Minimum,
  ModuleClass,
  ModuleConfig,
  Objective,
  Penalty,
  Progress,
  StopReason,
  Variable,
  Variables,
} from '@globalts/core';
export type {
  AnswerFields,
  AnyVariables,
  Batch,
  DataSpec,
  OutputSpec,
} from '@globalts/core/runtime';
export type { RawCandidate } from '@globalts/annealing';
export { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from '@globalts/constraints';
export type { Fit } from '@globalts/fit';
export { AugmentedLagrangian } from './augmented-lagrangian';
export type { MinimizeOptions } from './options';
export type { ProblemSource } from './problem';
export type { Study, Trial } from './study';
export type { Result } from './types';
export { withPenalty } from './with-penalty';

export * from './deprecated';
