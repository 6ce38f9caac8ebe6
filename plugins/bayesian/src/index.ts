import type { ModuleClass } from '@globalts/core';
import { Bayesian } from './bayesian';

export const modules: ModuleClass[] = [Bayesian];
export { regression } from './regression';
