import {
  clamp,
  slot,
  type Clusterizer,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sampler,
} from '@globalts/core';
import { runPortfolio } from '@globalts/toolkit';
import { z } from 'zod';
import { Deepening } from './deepening';
import { Exploration } from './exploration';
import { Searches, type Searchers } from './searches';

const EVOLUTION = { module: 'CmaEs', surrogate: false, relativeConvergence: 1e-10 };

const parameters = z.object({
  patience: z
    .number()
    .positive()
    .default(1000)
    .describe(
      'Without a budget or target, the run ends after this many evaluations for each variable, or up to 30 times later if it found a good minimum after the first third.',
    )
    .meta({ isStoppingRule: true }),
  descent: slot('LocalOptimizer', {
    module: 'Bfgs',
    relativeConvergence: 1e-10,
    fallback: EVOLUTION,
  }).describe('Goes down to the nearest minimum.'),
  evolution: slot('LocalOptimizer', EVOLUTION).describe('Searches rugged ground.'),
  outputs: slot('LocalOptimizer', 'LeastSquares').describe(
    'Takes the place of the descent where the answers have residuals or constraints.',
  ),
  ranking: slot('LocalOptimizer', 'Projection').describe(
    'Takes the place of the evolution under constraints.',
  ),
  taboo: slot('LocalOptimizer', 'Taboo').describe('Keeps the evolution away from known minima.'),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples from which descents start.'),
  clusterizer: slot('Clusterizer', 'HillValley').describe(
    'Decides which of those samples need no descent.',
  ),
});

const MOST_PATIENCE = 30;

export class Niching implements GlobalOptimizer {
  static readonly description =
    'Looks for every good minimum. It tells valleys apart, keeps away from those that it knows, and searches each funnel for its bottom.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;
  private readonly searchers: Searchers;

  constructor(
    private readonly settings: z.output<typeof parameters>,
    descent: LocalOptimizer,
    evolution: LocalOptimizer,
    outputs: LocalOptimizer,
    ranking: LocalOptimizer,
    taboo: LocalOptimizer,
    private readonly sampler: Sampler,
    private readonly clusterizer: Clusterizer,
  ) {
    this.searchers = { descent, evolution, outputs, ranking, taboo };
  }

  optimize(run: Run): Promise<void> {
    const { dimension: n } = run;
    const searches = new Searches(run, this.searchers);
    const exploration = new Exploration(run, searches, this.sampler, this.clusterizer);
    const deepening = new Deepening(run, searches);
    const withNiches = (count: number) => Number(searches.niches.all.length >= count);
    const least = this.settings.patience * n;
    return runPortfolio(run, {
      // Samples cover few variables well, and evolutions find their way in many.
      members: {
        sample: { share: Math.min(1, 3 / n), takeTurn: (turn) => exploration.sample(turn) },
        evolve: {
          share: () => (withNiches(1) * Math.min(n, 20)) / 10,
          takeTurn: (turn) => exploration.evolve(turn),
        },
        deepen: { share: () => withNiches(1), takeTurn: (turn) => deepening.deepen(turn) },
        recombine: {
          share: () =>
            withNiches(2) * Number(n > 1) * (0.02 + 3 * exploration.recombinationSuccess),
          takeTurn: (turn) => exploration.recombine(turn),
        },
      },
      patience: () => clamp(3 * searches.lastGain, least, MOST_PATIENCE * least),
    });
  }
}
