export { readConfigFile } from './config-file';
export { moduleLoader } from './module-loader';
export { readNumber } from './numbers';
export { readProblemFile, type ProblemFile } from './problem-file';
export { ScriptLoader } from './scripts';
