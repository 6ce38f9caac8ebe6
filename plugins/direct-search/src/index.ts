import { Brent } from './brent';
import { CoordinateScan } from './coordinate-scan';
import { Dds } from './dds';
import { Doubling } from './doubling';
import { HookeJeeves } from './hooke-jeeves';
import { NUnirandi } from './n-unirandi';
import { NelderMead } from './nelder-mead';
import { Powell } from './powell';
import { Rosenbrock } from './rosenbrock';
import { Unirandi } from './unirandi';

export const modules = {
  Unirandi,
  NUnirandi,
  Rosenbrock,
  NelderMead,
  HookeJeeves,
  Powell,
  CoordinateScan,
  Dds,
  Doubling,
  Brent,
};
