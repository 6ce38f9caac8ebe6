import type { ModuleClass } from '@globalts/core';
import { Centers } from './centers';
import { Halton } from './halton';
import { LatinHypercube } from './latin-hypercube';
import { Sobol } from './sobol';
import { Uniform } from './uniform';

export const modules: ModuleClass[] = [Uniform, Sobol, Halton, LatinHypercube, Centers];
