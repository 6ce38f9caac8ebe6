// What a plugin builds on. `globalts/plugin` exports all of it, so a third party has what the built-in
// plugins have, and all of it is kept working in every later release. The rest is in './runtime'.
import 'reflect-metadata';

export {
  slot,
  slots,
  type ConfigTree,
  type ModuleClass,
  type ModuleConfig,
} from './assembly/module';
export { Tokens } from './assembly/roles';
export { deriveRun } from './derive-run';
export { InputError, RunError } from './errors';
export {
  compareEvaluations,
  hasObjectives,
  isEvaluation,
  isFeasible,
  isFit,
  type Evaluation,
  type GoalEvaluation,
} from './evaluation/evaluation';
export { ROBUST_LOSSES, robustWidth, type RobustLoss } from './evaluation/loss';
export { EvaluatorError, FailedPoint } from './evaluation/stages/failures';
export {
  compareObjectives,
  covers,
  dominates,
  extentOf,
  type Objectives,
} from './geometry/dominance';
export { Front, thinned } from './geometry/front';
export {
  byValue,
  clamp,
  distance,
  dot,
  move,
  normalize,
  project,
  subtract,
  unitBox,
  vector,
} from './geometry/point';
export type { Box, Norm, Point, Sample } from './geometry/point';
export { SpatialIndex } from './geometry/spatial-index';
export type { Hints } from './hints';
export type * from './interfaces';
export type { Bounds } from './problem/bounds';
export type { Limit } from './problem/limits';
export type { Answer, Constraints, Objective } from './problem/problem';
export type { Choice } from './problem/levels';
export type { AnyVariable, ListedVariable, Variable, Variables } from './problem/variables';
export { Random } from './random';
export type * from './result';
