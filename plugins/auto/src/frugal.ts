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
  const overrides: PropertyDescriptorMap = {
    budget: {
      value: isSmall ? Math.ceil(share * budget) : Math.min(run.evaluations + 2 * n, budget),
    },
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
  if (!run.noisy) await probeForNoise(run);
}
