// What a plugin builds on. The machinery of a run is in './runtime'.
import 'reflect-metadata';

export { slot, type ConfigTree, type ModuleClass, type ModuleConfig } from './assembly/module';
export { Tokens, type Role } from './assembly/roles';
export { InputError, RunError } from './errors';
export * from './geometry/point';
export { SpatialIndex } from './geometry/spatial-index';
export { fullLoad, InFlight } from './in-flight';
export type * from './interfaces';
export { messageOf, quote } from './messages';
export { Random } from './random';
export { Reduction } from './reduction';
export type * from './result';
export { after, EvaluatorError, FailedPoint } from './run/sources/failures';
export type { Bounds } from './run/bounds';
export type { Variable, Variables } from './run/variables';
export type { ConstraintView, SteeringPenalty } from './steering';
export type { Constraints, Objective } from './run/problem';
