// The public surface apart from `minimize`. Whatever is here is kept working in every later release.
export { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from '@globalts/constraints';
export { FailedPoint, InputError, RunError, slot, Tokens } from '@globalts/core';
export type {
  Bounds,
  Box,
  Clusterizer,
  Clusters,
  ConfigTree,
  Constraints,
  Evaluator,
  GlobalOptimizer,
  LineSearch,
  LineStep,
  LocalOptimizer,
  Logger,
  Measure,
  Minimum,
  ModuleConfig,
  Objective,
  Outcome,
  Penalty,
  Point,
  Progress,
  Random,
  RawCandidate,
  Result,
  Run,
  Sampler,
  Sequence,
  Hints,
  Sample,
  Search,
  SearchContext,
  SearchResult,
  SearchTask,
  StopReason,
  Variable,
  Variables,
} from '@globalts/core';
export type { MinimizeOptions } from './options';
export { withPenalty } from './with-penalty';

// So that a module in one file needs no other import.
export { inject, named } from 'inversify';
export { z } from 'zod';
