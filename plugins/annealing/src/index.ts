import type { ModuleClass } from '@globalts/core';
import { Ssa } from './ssa';
import { StretchedAnnealing } from './stretched-annealing';

export const modules: ModuleClass[] = [Ssa, StretchedAnnealing];
