// The public surface apart from `minimize`. Whatever is here is kept working in every later release.
export { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from '@globalts/constraints';
export {
  EvaluatorError,
  FailedPoint,
  InputError,
  Random,
  RunError,
  slot,
  Tokens,
} from '@globalts/core';
export type {
  Bounds,
  Box,
  Candidate,
  Clusterizer,
  Clusters,
  ConfigTree,
  ConstrainedOutcome,
  Constraints,
  Evaluator,
  GlobalOptimizer,
  Hints,
  LineSearch,
  LineStep,
  LocalOptimizer,
  Logger,
  Measure,
  Minimum,
  ModuleClass,
  ModuleConfig,
  Objective,
  Outcome,
  Penalty,
  Point,
  Progress,
  RawCandidate,
  Result,
  Run,
  Sampler,
  Sequence,
  Sample,
  Search,
  SearchContext,
  SearchResult,
  SearchTask,
  StopReason,
  Variable,
  Variables,
} from '@globalts/core';
export { AugmentedLagrangian } from './augmented-lagrangian';
export type { ProblemSource } from './definition';
export type { MinimizeOptions } from './options';
export { withPenalty } from './with-penalty';

// So that a module in one file needs no other import.
export { inject, named } from 'inversify';
export { z } from 'zod';
