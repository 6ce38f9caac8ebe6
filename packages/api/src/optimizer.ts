import { withCandidates } from '@globalts/annealing';
import { withFeasibleMinima } from '@globalts/constraints';
import { ROBUST_LOSSES, vector, type GlobalOptimizer } from '@globalts/core';
import { assemble, historySizeOf, rowsOf } from '@globalts/core/runtime';
import { FitStatistics } from '@globalts/fit';
import { scalarizing } from '@globalts/goals';
import { Estimation } from '@globalts/noise';
import type { Preparation } from './prepare';

/** Stands in where every variable is fixed. */
const ONLY_POINT: GlobalOptimizer = {
  async optimize(run) {
    const [only] = await run.evaluate([[]]);
    run.addMinimum(only);
  },
};

function estimating(optimizer: GlobalOptimizer): GlobalOptimizer {
  return {
    // A penalty's own polish would chase the noise.
    handlesConstraints: true,
    optimize: (run) => new Estimation(run).supervise(optimizer),
  };
}

/** The configured optimizer under its penalty, with all that a released `Run` offers it. */
export function buildOptimizer(preparation: Preparation): GlobalOptimizer {
  const { blueprints, penalty, candidates } = preparation;
  const { data, loss, likelihood, goals, exported } = preparation.problem;
  const configured = assemble(blueprints.optimizer, 'GlobalOptimizer');
  return {
    historySize: Math.max(historySizeOf(configured), historySizeOf(penalty)),
    plansByBudget: configured.plansByBudget,
    async optimize(bare) {
      const run = withCandidates(withFeasibleMinima(bare), candidates);
      // Only an answer shows whether a script's export `goal` names outputs.
      if (goals && exported) await run.evaluate([vector(run.dimension)]);
      const hasGoals = run.goalCount > 1;
      const able = hasGoals && !configured.handlesGoals ? scalarizing(configured) : configured;
      const searcher = run.dimension === 0 ? ONLY_POINT : able;
      const optimizer = run.noisy ? estimating(searcher) : searcher;
      const fit = hasGoals
        ? undefined
        : new FitStatistics(bare, {
            ...{ loss: loss && ROBUST_LOSSES[loss], likelihood },
            data: data && { ...data, rows: rowsOf(data) },
          });
      const reason = await (penalty.supervise
        ? penalty.supervise(optimizer, run)
        : optimizer.optimize(run));
      await fit?.finish();
      return reason;
    },
  };
}
