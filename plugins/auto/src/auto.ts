import {
  byValue,
  clamp,
  slot,
  Tokens,
  vector,
  type Clusterizer,
  type Evaluation,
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
import { GridModel, spendFrugally } from './frugal';
import { searchInNoise } from './noisy-campaign';
import { Rounds } from './rounds';
import { Starts } from './starts';
import { playTurns, SHORT_SEARCH } from './turns';

const parameters = z.object({
  patience: z
    .number()
    .positive()
    .default(500)
    .describe(
      'Without a budget or target, the run ends after this many evaluations for each variable, or up to 20 times later if it found the best point after the first third.',
    )
    .meta({ isStoppingRule: true }),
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
  subspace: slot('LocalOptimizer', 'Subspace').describe(
    'Shows the others only the variables that they can move, where some are discrete.',
  ),
  lattice: slot('LocalOptimizer', 'LatticeModel').describe(
    'Changes several discrete variables together.',
  ),
  regression: slot('LocalOptimizer', 'ResponseSurface').describe(
    'Refines a smooth minimum under noise.',
  ),
  frugal: slot('GlobalOptimizer', 'Bayesian').describe(
    'Spends a small budget, or the first part of it.',
  ),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples from which descents restart.'),
  clusterizer: slot('Clusterizer', 'SingleLinkage').describe(
    'Decides which of those samples need no descent.',
  ),
});

/** In noise there is always another gain, so they can stretch the patience only by this factor. */
const MOST_PATIENCE = 20;
/** From this many workers on, searches run in step. */
const LEAST_FOR_ROUNDS = 4;
/** With more workers the patience grows, so that it lasts as many rounds. */
const PATIENT_WORKERS = 16;

/** A portfolio of strategies, each of which wins on another kind of function. See docs/reference/auto.md. */
export class Auto implements GlobalOptimizer {
  static readonly description =
    'Shares the budget between descents, restarts, evolution and scans, by the progress that each makes.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;
  readonly plansByBudget = true;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LocalOptimizer) @named('model') readonly model: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('descent') readonly descent: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('evolution') readonly evolution: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('scan') readonly scan: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('outputs') readonly outputs: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('ranking') readonly ranking: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('subspace') readonly subspace: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('regression') readonly regression: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('lattice') readonly lattice: LocalOptimizer,
    @inject(Tokens.GlobalOptimizer) private readonly frugal: GlobalOptimizer,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
  ) {}

  async optimize(bare: Run): Promise<void> {
    const { dimension: n, parallelism } = bare;
    const sample = await firstSample(bare);
    const isModelled = bare.isConstrained ? !bare.hasFixedPenalty : bare.isFit;
    if (bare.noisy || !isModelled) await spendFrugally(bare, this.frugal, sample);

    const least = this.settings.patience * n * Math.max(1, parallelism / PATIENT_WORKERS);
    const hasSpent = (evaluations: number) =>
      (bare.budget ?? bare.target) === undefined && bare.evaluations >= evaluations;
    if (bare.noisy) {
      const evolution = bare.best?.equalities.length ? this.ranking : this.evolution;
      return searchInNoise(bare, evolution, this.regression, () => hasSpent(2 * least));
    }

    const rounds = parallelism >= LEAST_FOR_ROUNDS ? new Rounds(bare) : undefined;
    const run = rounds?.run ?? bare;
    const isWarm = sample.length > Math.max(parallelism, 3 * n);
    const [first] = sample.sort(byValue);
    const plan = isModelled
      ? new ModelCampaign(
          run,
          first,
          this.sampler.createSequence(n, run.random),
          this,
          new GridModel(run, this.frugal, sample),
        )
      : new Campaign(
          run,
          new Findings(run, first),
          new Starts(run, this.sampler, this.clusterizer),
          this,
          isWarm,
        );
    return playTurns(run, plan, rounds, () =>
      hasSpent(clamp(3 * plan.findings.lastGain, least, MOST_PATIENCE * least)),
    );
  }
}

/** Only an answer that succeeds shows what kind of problem this is. */
async function firstSample(run: Run): Promise<Evaluation[]> {
  const { dimension: n, parallelism } = run;
  const draw = (count: number) => Array.from({ length: count }, () => run.random.pointIn(run.box));
  const sample = [...new Set([...(run.start ? [run.start] : []), ...run.starts, ...run.known])];
  if (sample.length === 0)
    sample.push(...(await run.evaluate([vector(n), ...draw(parallelism - 1)])));
  while (run.isConstrained === undefined && run.evaluations < SHORT_SEARCH * n)
    sample.push(...(await run.evaluate(draw(parallelism))));
  return sample;
}
