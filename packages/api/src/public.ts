// The public surface apart from `minimize`. Whatever is here is kept working in every later release.
export * from '@globalts/core';
export type { Candidate, RawCandidate } from '@globalts/annealing';
export { AdditivePenalty, BarrierPenalty, QuadraticPenalty } from '@globalts/constraints';
export type { Fit } from '@globalts/fit';
export { AugmentedLagrangian } from './augmented-lagrangian';
export type { ProblemSource } from './problem';
export type { MinimizeOptions } from './options';
export type { Study, Trial } from './study';
export type { GlobalOptimizer, Result, Run } from './types';
export { withPenalty } from './with-penalty';

// So that a module in one file needs no other import.
export { inject, named } from 'inversify';
export { z } from 'zod';
