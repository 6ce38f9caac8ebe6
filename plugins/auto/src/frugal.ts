import type { Evaluation, GlobalOptimizer, Run } from '@globalts/core';
import { probeForNoise } from './noise-probe';

/** A budget is small up to this many evaluations for each variable, and up to so many in all. */
const [SMALL_BUDGET, LARGEST_BUDGET] = [40, 400];
const MOST_VARIABLES = 20;
/** A local method gets the rest. Where it can move only some variables, that is little. */
const [MODEL_SHARE, MIXED_SHARE] = [0.75, 0.93];

/** Lets a method with a global model spend a small budget, or follow up on known points. Its evaluations are added to `sample`. */
export async function spendFrugally(
  run: Run,
  optimizer: GlobalOptimizer,
  sample: Evaluation[],
): Promise<void> {
  const { dimension: n, budget = Infinity } = run;
  const isSmall = budget <= Math.min(SMALL_BUDGET * n, LARGEST_BUDGET);
  if (n > MOST_VARIABLES || (!isSmall && (run.known.length <= 3 * n || run.noisy))) return;
  const share =
    run.noisy || run.integerAxes.length === n
      ? 1
      : run.integerAxes.length > 0
        ? MIXED_SHARE
        : MODEL_SHARE;
  const end = isSmall ? Math.ceil(share * budget) : Math.min(run.evaluations + n, budget);
  await spendUntil(end, run, optimizer, sample);
  if (!run.noisy) await probeForNoise(run);
}

/**
 * Limits that leave only a thin layer of a grid feasible defeat rounded steps. A global model of each
 * output finds the few points in that layer, for as long as the run is short enough to afford one.
 */
export class GridModel {
  constructor(
    private readonly run: Run,
    private readonly optimizer: GlobalOptimizer,
    private readonly sample: Evaluation[],
  ) {}

  get weight(): number {
    const { integerAxes, dimension: n, isConstrained, best, evaluations } = this.run;
    const isApt = isConstrained && best?.equalities.length === 0 && n <= MOST_VARIABLES;
    const isEarly = this.sample.length < LARGEST_BUDGET && evaluations < 4 * LARGEST_BUDGET;
    return isApt && isEarly ? 6 * (integerAxes.length / n) ** 3 : 0;
  }

  learn(evaluation: Evaluation): void {
    if (this.weight > 0) this.sample.push(evaluation);
  }

  /** Resolves to the new evaluations. */
  async advance(): Promise<Evaluation[]> {
    const { run, sample } = this;
    const { length } = sample;
    const end = Math.min(run.evaluations + 8 * run.dimension, run.budget ?? Infinity);
    await spendUntil(end, run, this.optimizer, sample);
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
  const overrides: PropertyDescriptorMap = {
    budget: { value: end },
    known: { value: [...sample] },
    start: { value: undefined },
    starts: { value: [] },
    // What it would list at its end is not the end of the run.
    onEnd: { value: () => undefined },
    evaluate: {
      value: async (...request: Parameters<Run['evaluate']>) => {
        const evaluations = await run.evaluate(...request);
        sample.push(...evaluations);
        return evaluations;
      },
    },
  };
  await optimizer.optimize(Object.create(run, overrides) as Run);
}
