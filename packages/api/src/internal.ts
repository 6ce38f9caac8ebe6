export { DEFAULT_OPTIMIZER } from './built-ins';
export { findBuiltIn } from './evaluator-choice';
export { EvaluatorChain } from './evaluators';
export { contextFor } from './identity';
export { nodePlatform } from './node-platform';
export { withDefaults } from './problem';
export { offMainThread, serveProblem, USUAL_TERMS } from './serve';
export { neededNames } from './known';
export { OpenedStudy } from './study';
