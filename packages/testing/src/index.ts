// `globalts/testing`. Whatever is here is kept working in every later release.
export type { Check, CheckOptions } from './check';
export { clusterizerChecks } from './clusterizer';
export { evaluatorChecks } from './evaluator';
export { globalOptimizerChecks } from './global-optimizer';
export { lineSearchChecks } from './line-search';
export { localOptimizerChecks } from './local-optimizer';
export { penaltyChecks } from './penalty';
export { samplerChecks } from './sampler';
export { goalChecks } from './goals';
