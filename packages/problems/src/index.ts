export { BBOB_GROUPS, bbobProblem } from './bbob';
export { bookProblem, bookProblems } from './book';
export { randomRotation, rotated, shifted } from './copies';
export * as functions from './functions';
export { enumerateMinima, glodsProblems, isSameMinimum, type CountedProblem } from './glods';
export { uncountedGlodsProblems } from './glods-uncounted';
export type { TestProblem } from './problem';
export { CONSTRAINED_PROBLEMS, type ConstrainedProblem } from './constrained/published';
export { constrainedProblems } from './constrained/suite';
export { fitProblems, type FitProblem } from './fits';
export { nichingProblems, peakRatio, type NichingProblem, type Placement } from './niching';
export { nearFaces, NOISES, permuted, withIntegers } from './bbob-variants';
export { catalogueProblems } from './catalogue';
export { basinProblems, tuningProblems, typicalHeight, type MixedProblem } from './small-budgets';
export {
  goalProblems,
  hypervolumeGap,
  scaledHypervolume,
  type GoalProblem,
  type KnownFront,
} from './goals/suite';
export type { GoalFunctions } from './goals/problem';
export { conditionalProblems, type ConditionalProblem } from './conditional';
