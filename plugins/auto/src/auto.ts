import {
  byValue,
  clamp,
  InFlight,
  slot,
  Tokens,
  vector,
  type Clusterizer,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sampler,
} from '@globalts/core';
import { inject, named } from 'inversify';
import { z } from 'zod';
import { Campaign } from './campaign';
import { Findings } from './findings';
import { ModelCampaign } from './model-campaign';
import { Portfolio, type Plan } from './portfolio';
import { Starts } from './starts';

const parameters = z.object({
  patience: z
    .number()
    .positive()
    .default(500)
    .describe(
      'Without a budget or target, the run ends after this many evaluations for each variable, or up to 20 times later if it found the best point after the first third.',
    ),
  model: slot('LocalOptimizer', 'TrustRegion').describe('Takes the first, long steps.'),
  descent: slot('LocalOptimizer', {
    module: 'Bfgs',
    relativeConvergence: 1e-10,
    // A model copes with crashes and rounded values, and an evolution with kinks and real noise.
    fallback: {
      module: 'TrustRegion',
      relativeConvergence: 1e-11,
      mostVariables: 40,
      fallback: 'CmaEs',
    },
  }).describe('Goes down to the nearest minimum, and polishes the best point.'),
  evolution: slot('LocalOptimizer', 'CmaEs').describe(
    'Searches rugged ground, with growing populations.',
  ),
  scan: slot('LocalOptimizer', 'CoordinateScan').describe(
    'Searches the whole range of each variable.',
  ),
  outputs: slot('LocalOptimizer', 'LeastSquares').describe(
    'Takes the place of all four where the answers have residuals or constraints.',
  ),
  ranking: slot('LocalOptimizer', 'Projection').describe('Searches rough ground there.'),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples from which descents restart.'),
  clusterizer: slot('Clusterizer', 'SingleLinkage').describe(
    'Decides which of those samples need no descent.',
  ),
});

/** About what one descent costs, for each variable. */
const SHORT_SEARCH = 20;
/** In noise there is always another gain, so they can stretch the patience only by this factor. */
const MOST_PATIENCE = 20;

/** A portfolio of strategies, each of which wins on another kind of function. See docs/auto.md. */
export class Auto implements GlobalOptimizer {
  static readonly description =
    'Shares the budget between descents, restarts, evolution and scans, by the progress that each makes.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LocalOptimizer) @named('model') readonly model: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('descent') readonly descent: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('evolution') readonly evolution: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('scan') readonly scan: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('outputs') readonly outputs: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('ranking') readonly ranking: LocalOptimizer,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
  ) {}

  async optimize(run: Run): Promise<void> {
    const { dimension: n, budget = Infinity } = run;
    const campaign = await this.chooseCampaign(run);
    const { findings } = campaign;
    const portfolio = new Portfolio(run, campaign, SHORT_SEARCH * n);
    // Only descents may use the end of the budget, so that the best point gets its polish.
    const reserve = Math.min(0.08 * budget, 1.5 * SHORT_SEARCH * n);
    const mayStop = budget === Infinity && run.target === undefined;
    const least = this.settings.patience * n;
    const isDone = () =>
      mayStop && run.evaluations >= clamp(3 * findings.lastGain, least, MOST_PATIENCE * least);

    const work = new InFlight();
    work.add(portfolio.open(), () => undefined);
    while (!isDone()) {
      // Searches side by side share the budget, so their number grows only as the run goes on.
      const lanes = Math.min(run.parallelism, 2 + Math.floor(run.evaluations / (SHORT_SEARCH * n)));
      const spare = budget - reserve - run.evaluations;
      campaign.allowance =
        spare >= 1 ? Math.max(spare / lanes, Math.min(spare, reserve)) : Infinity;
      while (work.size < lanes) work.add(portfolio.takeTurn(), () => undefined);
      await work.next();
    }
    while (work.size > 0) await work.next();
  }

  /** Only an answer that succeeds shows what kind of problem this is. */
  private async chooseCampaign(run: Run): Promise<Plan> {
    const { dimension: n, parallelism } = run;
    let first = run.start ?? (await run.evaluate([vector(n)]))[0];
    while (run.isConstrained === undefined && run.evaluations < SHORT_SEARCH * n) {
      const points = Array.from({ length: parallelism }, () => run.random.pointIn(run.box));
      [first] = [first, ...(await run.evaluate(points))].sort(byValue);
    }
    if (run.isConstrained ? !run.hasFixedPenalty : run.isFit)
      return new ModelCampaign(run, first, this.sampler.createSequence(n, run.random), this);
    const starts = new Starts(run, this.sampler, this.clusterizer);
    return new Campaign(run, new Findings(run, first), starts, this);
  }
}
