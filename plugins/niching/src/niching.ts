import {
  clamp,
  InFlight,
  slot,
  type Clusterizer,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sampler,
} from '@globalts/core';
import { z } from 'zod';
import { Deepening } from './deepening';
import { Exploration } from './exploration';
import { Searches, type Searchers, type Turn } from './searches';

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

interface Strategy {
  readonly act: (turn: Turn) => Promise<unknown>;
  /** Its share of the evaluations, against the others'. With 0 it waits. */
  readonly weight: () => number;
  /** Its evaluations, each divided by the weight of the time. */
  usage: number;
}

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

  async optimize(run: Run): Promise<void> {
    const searches = new Searches(run, this.searchers);
    const strategies = this.strategiesFor(run, searches);
    const least = this.settings.patience * run.dimension;
    const isDone = () =>
      (run.budget ?? run.target) === undefined &&
      run.evaluations >= clamp(3 * searches.lastGain, least, MOST_PATIENCE * least);

    const work = new InFlight();
    while (!isDone()) {
      while (work.size < run.parallelism) work.add(takeTurn(strategies, run), () => undefined);
      await work.next();
    }
    while (work.size > 0) await work.next();
  }

  private strategiesFor(run: Run, searches: Searches): Strategy[] {
    const { dimension: n } = run;
    const exploration = new Exploration(run, searches, this.sampler, this.clusterizer);
    const deepening = new Deepening(run, searches);
    const once = (count: number) => Number(searches.niches.all.length >= count);
    let successRate = 0.2;
    const recombine = async (turn: Turn) => {
      const hasSucceeded = await exploration.recombine(turn);
      successRate *= Math.exp(-turn.cost / (400 * n));
      if (hasSucceeded) successRate += (1 - successRate) / 10;
    };
    // Samples cover few variables well, and evolutions find their way in many.
    return [
      { act: (turn: Turn) => exploration.sample(turn), weight: () => Math.min(1, 3 / n) },
      {
        act: (turn: Turn) => exploration.evolve(turn),
        weight: () => (once(1) * Math.min(n, 20)) / 10,
      },
      { act: (turn: Turn) => deepening.deepen(turn), weight: () => once(1) },
      { act: recombine, weight: () => once(2) * Number(n > 1) * (0.02 + 3 * successRate) },
    ].map((strategy) => ({ ...strategy, usage: 0 }));
  }
}

/** Gives a turn to the strategy that is furthest behind its share. */
async function takeTurn(strategies: readonly Strategy[], { dimension }: Run): Promise<void> {
  const strategy = strategies
    .filter(({ weight }) => weight() > 0)
    .reduce((a, b) => (b.usage < a.usage ? b : a));
  // One that waits saves nothing up.
  for (const other of strategies) other.usage = Math.max(other.usage, strategy.usage);
  const [weight, turn] = [strategy.weight(), { cost: 0 }];
  // Charging in advance keeps turns that run side by side from all going to one strategy.
  const advance = 50 * dimension;
  strategy.usage += advance / weight;
  await strategy.act(turn);
  strategy.usage += (turn.cost + 1 - advance) / weight;
}
