import { deriveRun, type Evaluation, type GlobalOptimizer, type Run } from '@globalts/core';
import { probeForNoise } from './noise-probe';
import { FRUGAL, GRID_MODEL, SHARES } from './tuning';

export const isSmallBudget = ({ budget = Infinity, dimension }: Run) =>
  budget <= Math.min(FRUGAL.budgetPerVariable * dimension, FRUGAL.largestBudget);

/** Lets a method with a global model spend a small budget, follow up on known points, or try each branch. Its evaluations are added to `sample`. */
export async function spendFrugally(
  run: Run,
  optimizer: GlobalOptimizer,
  sample: Evaluation[],
): Promise<void> {
  const { dimension: n, budget = Infinity } = run;
  const isSmall = isSmallBudget(run);
  const isWarm = run.known.length > FRUGAL.warmSample * n && !run.noisy;
  const { conditions } = run.grid;
  const present = n - (conditions?.absentAt(sample[0].point).length ?? 0);
  if (present > FRUGAL.mostVariables || !(isSmall || isWarm || conditions)) return;
  const { continuous, mixed } = FRUGAL.share;
  const { length: discrete } = run.integerAxes;
  const share = run.noisy || discrete === n ? 1 : discrete > 0 ? mixed : continuous;
  const more = conditions ? FRUGAL.forBranches(n) : n;
  const end = isSmall ? Math.ceil(share * budget) : Math.min(run.evaluations + more, budget);
  await spendUntil(end, run, optimizer, sample);
  if (!run.noisy) await probeForNoise(run);
}

/**
 * Limits that leave only a thin layer of a grid feasible defeat rounded steps. A global model of each
 * output finds the few points in that layer, for as long as the run is short enough to afford one.
 */
export class GridModel {
  private spent = 0;
  private idleTurns = 0;

  constructor(
    private readonly run: Run,
    private readonly optimizer: GlobalOptimizer,
    private readonly sample: Evaluation[],
  ) {}

  /** Each of its points takes milliseconds to choose, so it ends when it no longer gains. */
  get share(): number {
    const { integerAxes, dimension: n, isConstrained, best } = this.run;
    const isApt = isConstrained && best?.equalities.length === 0 && n <= FRUGAL.mostVariables;
    // Where some variables are continuous, descents can do most of its work.
    const patience = GRID_MODEL.patience[integerAxes.length < n ? 'mixed' : 'discrete'];
    const isOver = this.room < 1 || this.idleTurns >= patience;
    return isApt && !isOver ? SHARES.gridModel(integerAxes.length / n) : 0;
  }

  private get room(): number {
    const { budget = GRID_MODEL.usualBudget, evaluations } = this.run;
    const most = budget > FRUGAL.largestBudget ? GRID_MODEL.mostPoints(budget) : budget;
    return Math.min(most - this.spent, budget - evaluations);
  }

  learn(evaluation: Evaluation): void {
    if (this.share > 0) this.sample.push(evaluation);
  }

  /** Resolves to the new evaluations. */
  async advance(run: Run): Promise<Evaluation[]> {
    const { sample } = this;
    const [{ length }, before] = [sample, run.best];
    const turn = Math.min(GRID_MODEL.turnPerVariable * run.dimension, this.room);
    this.spent += turn;
    await spendUntil(run.evaluations + turn, run, this.optimizer, sample);
    const gain = before?.violation === 0 ? before.objective - (run.best?.objective ?? NaN) : NaN;
    const isIdle = gain <= GRID_MODEL.leastGain * Math.abs(before?.objective ?? 0);
    this.idleTurns = isIdle ? this.idleTurns + 1 : 0;
    return sample.slice(length);
  }
}

/** Lets an optimizer go on from `sample` as if the budget were `end`. */
export async function spendUntil(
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
