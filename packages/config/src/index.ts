export { answerIn, FAILURE_COLUMN, pointIn } from './answer-table';
export { readConfigFile } from './config-file';
export { readTable } from './csv';
export { readDataFile } from './data-file';
export { moduleLoader } from './module-loader';
export { readProblemFile } from './problem-file';
export { ScriptLoader } from './scripts';
export { requireFile } from './text-file';
