export { BBOB_GROUPS, bbobProblem } from './bbob';
export { bookProblem, bookProblems } from './book';
export { randomRotation, rotated, shifted } from './copies';
export * as functions from './functions';
export { enumerateMinima, glodsProblems, isSameMinimum, type CountedProblem } from './glods';
export type { TestProblem } from './problem';
export { CONSTRAINED_PROBLEMS, type ConstrainedProblem } from './constrained/published';
export { constrainedProblems } from './constrained/suite';
export { fitProblems, type FitProblem } from './fits';
