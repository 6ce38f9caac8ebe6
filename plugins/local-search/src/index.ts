import type { ModuleClass } from '@globalts/core';
import { Bfgs } from './bfgs/bfgs';
import { Brent } from './brent';
import { CmaEs } from './cma-es/cma-es';
import { CoordinateScan } from './coordinate-scan';
import { TrustRegion } from './trust-region/trust-region';
import { Doubling } from './doubling';
import { HookeJeeves } from './hooke-jeeves';
import { LatticeModel } from './lattice-model';
import { NUnirandi } from './n-unirandi';
import { NelderMead } from './nelder-mead';
import { Powell } from './powell';
import { ResponseSurface } from './response-surface';
import { Rosenbrock } from './rosenbrock';
import { LeastSquares } from './least-squares/least-squares';
import { CuttingPlanes } from './sqp/cutting-planes';
import { Projection } from './sqp/projection';
import { Sqp } from './sqp/sqp';
import { Subspace } from './subspace';
import { Unirandi } from './unirandi';

export { Bfgs, Doubling, NUnirandi };
export const modules: ModuleClass[] = [
  Unirandi,
  NUnirandi,
  Rosenbrock,
  NelderMead,
  HookeJeeves,
  Powell,
  Bfgs,
  TrustRegion,
  CmaEs,
  CoordinateScan,
  Sqp,
  LeastSquares,
  CuttingPlanes,
  Projection,
  ResponseSurface,
  Subspace,
  LatticeModel,
  Doubling,
  Brent,
];
