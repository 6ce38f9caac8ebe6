import type { ModuleClass } from '@globalts/core';
import { Ssa } from './ssa';
import { StretchedAnnealing } from './stretched-annealing';

export { withCandidates, type Candidate, type CandidateRun, type RawCandidate } from './candidates';
export const modules: ModuleClass[] = [Ssa, StretchedAnnealing];
