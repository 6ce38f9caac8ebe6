import { modules as annealing } from '@globalts/annealing';
import { modules as auto } from '@globalts/auto';
import { modules as bayesian } from '@globalts/bayesian';
import { modules as constraints } from '@globalts/constraints';
import type { ModuleClass } from '@globalts/core';
import { modules as direct } from '@globalts/direct';
import { Inline } from '@globalts/evaluators/inline';
import { modules as global } from '@globalts/global';
import { modules as glods } from '@globalts/glods';
import { modules as localSearch } from '@globalts/local-search';
import { modules as mlsl } from '@globalts/mlsl';
import { modules as niching } from '@globalts/niching';
import { modules as sampling } from '@globalts/sampling';

/** Those that need nothing of Node's. */
export const BUILT_INS: readonly ModuleClass[] = [
  auto,
  bayesian,
  global,
  mlsl,
  direct,
  glods,
  localSearch,
  annealing,
  niching,
  sampling,
  constraints,
  [Inline],
].flat();

export const DEFAULT_OPTIMIZER = 'Auto';
export const DEFAULT_PENALTY = 'AugmentedLagrangian';
