import { AugmentedLagrangian as Module, MethodOfMultipliers } from '@globalts/constraints';
import type { LocalOptimizer } from '@globalts/core';
import { parseOptions } from '@globalts/core/runtime';
import { modules as directSearch } from '@globalts/direct-search';
import { modules as modelBased } from '@globalts/model-based';

/** The default penalty for `withPenalty`, where no config is there to supply its collaborators. */
export class AugmentedLagrangian extends Module {
  constructor(settings: { weight?: number } = {}, polisher: LocalOptimizer = defaultPolisher()) {
    super(
      parseOptions(Module.parameters, settings),
      polisher,
      new MethodOfMultipliers({}, polisher),
    );
  }
}

function defaultPolisher(): LocalOptimizer {
  const [{ Doubling, NUnirandi }, { Bfgs }] = [directSearch, modelBased];
  const fallback = new NUnirandi(NUnirandi.parameters.parse({}), new Doubling());
  return new Bfgs(Bfgs.parameters.parse({}), fallback);
}
