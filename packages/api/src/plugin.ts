// `globalts/plugin`: all that the built-in modules are written with. It is kept working in every later release.
export * from '@globalts/core';
export * from '@globalts/numerics';
export * from '@globalts/toolkit';
export type { Candidate } from '@globalts/annealing';
export type { GlobalOptimizer, Run } from './plugin-types';

// So that a module in one file needs no other import.
export { inject, named } from 'inversify';
export { z } from 'zod';
