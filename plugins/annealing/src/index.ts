import { Ssa } from './ssa';
import { StretchedAnnealing } from './stretched-annealing';

export { withCandidates, type Candidate, type CandidateRun, type RawCandidate } from './candidates';
export const modules = { Ssa, StretchedAnnealing };
