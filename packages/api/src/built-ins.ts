import { modules as annealing } from '@globalts/annealing';
import { modules as auto } from '@globalts/auto';
import { modules as constraints } from '@globalts/constraints';
import type { ModuleClass } from '@globalts/core';
import { modules as direct } from '@globalts/direct';
import { modules as global } from '@globalts/global';
import { modules as glods } from '@globalts/glods';
import { modules as localSearch } from '@globalts/local-search';
import { modules as mlsl } from '@globalts/mlsl';
import { modules as sampling } from '@globalts/sampling';

export const BUILT_INS: readonly ModuleClass[] = [
  auto,
  global,
  mlsl,
  direct,
  glods,
  localSearch,
  annealing,
  sampling,
  constraints,
].flat();

export const DEFAULT_OPTIMIZER = 'Auto';
export const DEFAULT_PENALTY = 'AugmentedLagrangian';
