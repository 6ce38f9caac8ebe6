import { vector, type GlobalOptimizer } from '@globalts/core';
import { Scalarization, TradeOff } from '@globalts/toolkit';
import { budgetOf, findsAny, firstPoints, Tries } from './common';

/** Each scalarization gets so many evaluations for each variable, or this share of those so far. */
const [LEAST_SLICE, SLICE_SHARE] = [12, 1 / 12];
const LEAST_ROUNDS = 5;

/**
 * Makes an optimizer that knows one objective find a front. It gets each goal in turn, and then
 * the widest gaps. Whenever the evaluations have grown fourfold it goes back to the ends.
 */
export function scalarizing(optimizer: GlobalOptimizer): GlobalOptimizer {
  return {
    // Polishing the best point in one goal would gain little.
    handlesConstraints: true,
    async optimize(run) {
      const { dimension: n, goalCount, parallelism, random } = run;
      const seed = random.integer(2 ** 32);
      const tries = new Tries();
      await run.evaluate([vector(n), ...firstPoints(run, n + 1)]);
      let [ends, endsDue] = [0, 0];
      while (run.evaluations < budgetOf(run)) {
        if (run.evaluations >= endsDue) [ends, endsDue] = [goalCount, Infinity];
        const tradeOff = new TradeOff(run);
        const gap = ends > 0 ? undefined : tries.choose(tradeOff.gaps(random), 1).at(0);
        const aim = gap
          ? tradeOff.toDiagonal(gap.middle, gap.width / 10)
          : tradeOff.toEnd(ends > 0 ? goalCount - ends-- : random.integer(goalCount));
        const budget = Math.ceil(
          Math.max(
            LEAST_SLICE * (n + 1),
            SLICE_SHARE * run.evaluations,
            LEAST_ROUNDS * parallelism,
          ),
        );
        const before = run.evaluations;
        const search = new Scalarization(run, optimizer, {
          aim,
          unit: tradeOff.widths[0],
          seed,
          budget,
        });
        await search.advance(run, budget);
        search.close();
        if (run.evaluations === before && !(await findsAny(run))) return 'stalled';
        if (ends === 0 && endsDue === Infinity) endsDue = 4 * run.evaluations;
      }
      return run.budget === undefined ? 'maxIterations' : 'maxEvaluations';
    },
  };
}
