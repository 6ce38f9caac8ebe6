import { deriveRun, type Evaluation, type GlobalOptimizer, type Run } from '@globalts/core';
import { probeForNoise } from './noise-probe';
import { FRUGAL, SHARES } from './tuning';

/** Lets a method with a global model spend a small budget, or follow up on known points. Its evaluations are added to `sample`. */
export async function spendFrugally(
  run: Run,
  optimizer: GlobalOptimizer,
  sample: Evaluation[],
): Promise<void> {
  const { dimension: n, budget = Infinity } = run;
  const isSmall = budget <= Math.min(FRUGAL.budgetPerVariable * n, FRUGAL.largestBudget);
  if (
    n > FRUGAL.mostVariables ||
    (!isSmall && (run.known.length <= FRUGAL.warmSample * n || run.noisy))
  )
    return;
  const { continuous, mixed } = FRUGAL.share;
  const { length: discrete } = run.integerAxes;
  const share = run.noisy || discrete === n ? 1 : discrete > 0 ? mixed : continuous;
  const end = isSmall ? Math.ceil(share * budget) : Math.min(run.evaluations + n, budget);
  await spendUntil(end, run, optimizer, sample);
  if (!run.noisy) await probeForNoise(run);
}

/**
 * Limits that leave only a thin layer of a grid feasible defeat rounded steps. A global model of each
 * output finds the few points in that layer, for as long as the run is short enough to afford one.
 */
export class GridModel {
  private idleTurns = 0;

  constructor(
    private readonly run: Run,
    private readonly optimizer: GlobalOptimizer,
    private readonly sample: Evaluation[],
  ) {}

  get share(): number {
    const { integerAxes, dimension: n, isConstrained, best, evaluations } = this.run;
    const isApt = isConstrained && best?.equalities.length === 0 && n <= FRUGAL.mostVariables;
    const isEarly =
      this.sample.length < FRUGAL.largestBudget && evaluations < FRUGAL.gridModel.lastEvaluation;
    return isApt && isEarly && this.idleTurns < FRUGAL.gridModel.patience
      ? SHARES.gridModel(integerAxes.length / n)
      : 0;
  }

  learn(evaluation: Evaluation): void {
    if (this.share > 0) this.sample.push(evaluation);
  }

  /** Resolves to the new evaluations. */
  async advance(run: Run): Promise<Evaluation[]> {
    const { sample } = this;
    const { length } = sample;
    const end = Math.min(
      run.evaluations + FRUGAL.gridModel.turnPerVariable * run.dimension,
      run.budget ?? Infinity,
    );
    const before = run.best;
    await spendUntil(end, run, this.optimizer, sample);
    const { best } = run;
    const hasGained =
      !before ||
      !best ||
      best.violation > 0 ||
      before.violation > 0 ||
      before.objective - best.objective > FRUGAL.gridModel.leastGain * Math.abs(best.objective);
    // With continuous variables, the descents do the rest at far less cost in time.
    if (run.integerAxes.length < run.dimension) this.idleTurns = hasGained ? 0 : this.idleTurns + 1;
    return sample.slice(length);
  }
}

/** Lets an optimizer go on from `sample` as if the budget were `end`. */
async function spendUntil(
  end: number,
  run: Run,
  optimizer: GlobalOptimizer,
  sample: Evaluation[],
): Promise<void> {
  const shortened = deriveRun(run, {
    budget: end,
    known: [...sample],
    start: undefined,
    starts: [],
    // What it would list at its end is not the end of the run.
    onEnd: () => undefined,
    async evaluate(...request) {
      const evaluations = await run.evaluate(...request);
      sample.push(...evaluations);
      return evaluations;
    },
  });
  await optimizer.optimize(shortened);
}
