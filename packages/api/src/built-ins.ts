import { modules as annealing } from '@globalts/annealing';
import { modules as auto } from '@globalts/auto';
import { modules as bayesian } from '@globalts/bayesian';
import { modules as constraints } from '@globalts/constraints';
import type { ModuleClass } from '@globalts/core';
import { modules as direct } from '@globalts/direct';
import { modules as directSearch } from '@globalts/direct-search';
import { modules as discrete } from '@globalts/discrete';
import { Inline } from '@globalts/evaluators/inline';
import { modules as evolution } from '@globalts/evolution';
import { modules as global } from '@globalts/global';
import { modules as glods } from '@globalts/glods';
import { modules as goals } from '@globalts/goals';
import { modules as mlsl } from '@globalts/mlsl';
import { modules as modelBased } from '@globalts/model-based';
import { modules as niching } from '@globalts/niching';
import { modules as portfolio } from '@globalts/portfolio';
import { modules as sampling } from '@globalts/sampling';
import { modules as sqp } from '@globalts/sqp';

/** Configs and journals know a module by its name. A minifier renames classes, but not these keys. */
export function named(modules: Record<string, ModuleClass>): ModuleClass[] {
  return Object.entries(modules).map(([value, module]) =>
    Object.defineProperty(module, 'name', { value }),
  );
}

/** Those that need nothing of Node's. */
export const BUILT_INS: readonly ModuleClass[] = named({
  ...{ ...auto, ...portfolio, ...bayesian, ...global, ...mlsl, ...direct, ...glods },
  ...{ ...directSearch, ...modelBased, ...evolution, ...sqp, ...discrete },
  ...{ ...annealing, ...niching, ...goals, ...sampling, ...constraints, Inline },
});

export const DEFAULT_OPTIMIZER = 'Auto';
export const DEFAULT_PENALTY = 'AugmentedLagrangian';
