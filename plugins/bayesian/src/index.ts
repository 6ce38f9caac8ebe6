import { Bayesian } from './bayesian';

export const modules = { Bayesian };
export { regression } from './regression';
