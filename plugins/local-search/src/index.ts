import type { ModuleClass } from '@globalts/core';
import { Bfgs } from './bfgs';
import { Doubling } from './doubling';
import { NUnirandi } from './n-unirandi';
import { NelderMead } from './nelder-mead';
import { Rosenbrock } from './rosenbrock';
import { Unirandi } from './unirandi';

export const modules: ModuleClass[] = [Unirandi, NUnirandi, Rosenbrock, NelderMead, Bfgs, Doubling];
