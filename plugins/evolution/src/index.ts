import { CmaEs } from './cma-es';
import { DifferentialEvolution } from './differential-evolution';

export const modules = { CmaEs, DifferentialEvolution };
