import { Centers } from './centers';
import { Halton } from './halton';
import { LatinHypercube } from './latin-hypercube';
import { Sobol } from './sobol';
import { Uniform } from './uniform';

export const modules = { Uniform, Sobol, Halton, LatinHypercube, Centers };
