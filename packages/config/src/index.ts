export { readConfigFile } from './config-file';
export { moduleLoader } from './module-loader';
export { readTextFile } from './text-file';
export { readProblemFile } from './problem-file';
export { ScriptLoader } from './scripts';
