import { Bfgs } from './bfgs/bfgs';
import { ResponseSurface } from './response-surface';
import { TrustRegion } from './trust-region/trust-region';

export const modules = { Bfgs, TrustRegion, ResponseSurface };
