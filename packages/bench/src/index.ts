export { Benchmark } from './benchmark';
export type { BenchSettings } from './plan';
export { plotsOf } from './plots';
export { reportOn, type Report, type Trial } from './statistics';
export { tablesOf } from './tables';
export { DEFAULT_PRECISION, CallCounter } from './call-counter';
export { evaluationsTo, targetsOf } from './call-counter';
export type { BenchProblem } from './problem';
export { suiteOfDesigns, suiteOfFits, SUITES } from './built-in-suites';
