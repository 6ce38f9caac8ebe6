export { ProgramEvaluator, type Program } from './evaluator';
