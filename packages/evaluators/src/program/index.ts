export { ProgramEvaluator } from './evaluator';
