import {
  byValue,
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
import { runPortfolio, type Plan } from '@globalts/toolkit';
import { inject, named } from 'inversify';
import { z } from 'zod';
import { Findings } from './findings';
import { GridModel, spendFrugally } from './frugal';
import { GoalStrategies } from './goal-strategies';
import { Interior } from './interior';
import { NoiseStrategies } from './noise-strategies';
import { OutputStrategies } from './output-strategies';
import { planForGoals, planForNoise, planForOutputs, planForValues } from './plans';
import { Starts } from './starts';
import { FRUGAL, OPENING, PATIENCE } from './tuning';
import { ValueStrategies } from './value-strategies';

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
  differential: slot('LocalOptimizer', {
    module: 'DifferentialEvolution',
    racingShare: 0.75,
  }).describe('Searches many narrow basins without a trend.'),
  subsets: slot('LocalOptimizer', 'Dds').describe(
    'Searches many variables with few evaluations for each.',
  ),
  scan: slot('LocalOptimizer', 'CoordinateScan').describe(
    'Searches the whole range of each variable.',
  ),
  outputs: slot('LocalOptimizer', 'LeastSquares').describe(
    'Takes the place of those where the answers have residuals or constraints.',
  ),
  ranking: slot('LocalOptimizer', 'Projection').describe('Searches rough ground there.'),
  logarithmic: slot('LocalOptimizer', 'Logarithmic').describe(
    'Shows it the logarithms of ranges that span several powers of ten.',
  ),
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
  gaps: slot('GlobalOptimizer', 'GapModel').describe(
    'With several goals, closes the gaps of the front.',
  ),
  population: slot('GlobalOptimizer', 'SmsEmoa').describe(
    'With several goals, searches rugged ground.',
  ),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples from which descents restart.'),
  clusterizer: slot('Clusterizer', 'SingleLinkage').describe(
    'Decides which of those samples need no descent.',
  ),
});

/** A portfolio of strategies, each of which wins on another kind of function. See docs/reference/auto.md. */
export class Auto implements GlobalOptimizer {
  static readonly description =
    'Shares the budget between descents, restarts, evolution and scans, as suits the kind of problem.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;
  readonly handlesGoals = true;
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
    @inject(Tokens.LocalOptimizer) @named('differential') readonly differential: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('subsets') readonly subsets: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('logarithmic') readonly logarithmic: LocalOptimizer,
    @inject(Tokens.GlobalOptimizer) @named('frugal') readonly frugal: GlobalOptimizer,
    @inject(Tokens.GlobalOptimizer) @named('gaps') readonly gaps: GlobalOptimizer,
    @inject(Tokens.GlobalOptimizer) @named('population') readonly population: GlobalOptimizer,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
  ) {}

  async optimize(run: Run): Promise<void> {
    const sample = await firstSample(run);
    const hasOutputs = run.isConstrained ? !run.hasFixedPenalty : run.isFit;
    if (run.goalCount === 1 && (run.noisy || !hasOutputs))
      await spendFrugally(run, this.frugal, sample);
    await runPortfolio(run, this.planFor(run, sample, hasOutputs));
  }

  private planFor(run: Run, sample: Evaluation[], hasOutputs: boolean): Plan {
    const { dimension: n, parallelism } = run;
    // With many workers the patience grows, so that it lasts as many rounds.
    const patience =
      this.settings.patience * n * Math.max(1, parallelism / PATIENCE.workersPerFactor);
    if (run.goalCount > 1) return planForGoals(run, new GoalStrategies(run, this), patience);
    if (run.noisy) {
      const evolution = run.best?.equalities.length ? this.ranking : this.evolution;
      return planForNoise(new NoiseStrategies(run, evolution, this.regression), patience);
    }
    const [first] = sample.sort(byValue);
    const valueStrategies = (best: Evaluation, warm: Evaluation[] = []) => {
      const starts = new Starts(run, this.sampler, this.clusterizer);
      return new ValueStrategies(run, new Findings(best), starts, this, warm);
    };
    if (hasOutputs) {
      const interior = new Interior(run, first, this.descent, valueStrategies);
      const sequence = this.sampler.createSequence(n, run.random);
      const gridModel = new GridModel(run, this.frugal, sample);
      return planForOutputs(
        run,
        new OutputStrategies(run, first, sequence, this, gridModel, interior),
        patience,
      );
    }
    const isWarm = sample.length > Math.max(parallelism, FRUGAL.warmSample * n);
    return planForValues(run, valueStrategies(first, isWarm ? sample : []), patience);
  }
}

/** Only an answer that succeeds shows what kind of problem this is. */
async function firstSample(run: Run): Promise<Evaluation[]> {
  const { dimension: n, parallelism } = run;
  const draw = (count: number) => Array.from({ length: count }, () => run.random.pointIn(run.box));
  const sample = [...new Set([...(run.start ? [run.start] : []), ...run.starts, ...run.known])];
  if (sample.length === 0)
    sample.push(...(await run.evaluate([vector(n), ...draw(parallelism - 1)])));
  while (run.isConstrained === undefined && run.evaluations < OPENING.mostFailures * n)
    sample.push(...(await run.evaluate(draw(parallelism))));
  return sample;
}
