import { LatticeModel } from './lattice-model';
import { Subspace } from './subspace';

export { withIntegerSteps } from './integer-steps';
export const modules = { Subspace, LatticeModel };
