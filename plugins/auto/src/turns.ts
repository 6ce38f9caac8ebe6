import { InFlight, type Run } from '@globalts/core';
import { affordableGridSize, wholeGrid } from './enumeration';
import { probeForNoise } from './noise-probe';
import { Portfolio, type Plan } from './portfolio';
import type { Rounds } from './rounds';

/** About what one descent costs, for each variable. */
export const SHORT_SEARCH = 20;
/** After this many rounds, keeping every worker busy matters more than ending each search soon. */
const MOST_ROUNDS = 500;

/** Gives out the turns of a plan: in rounds while there are any, and otherwise in lanes side by side. */
export async function playTurns(
  run: Run,
  plan: Plan,
  rounds: Rounds | undefined,
  isDone: () => boolean,
): Promise<void> {
  const { dimension: n, parallelism } = run;
  const portfolio = new Portfolio(run, plan, SHORT_SEARCH * n);
  let hasProbed = false;
  const takeTurn = async () => {
    const gridSize = affordableGridSize(run) ?? Infinity;
    // Searches find the last points of a grid only by chance. The cache answers the others.
    if (run.evaluations >= gridSize / 3) await run.evaluate(wholeGrid(run));
    if (!hasProbed) {
      hasProbed = true;
      await probeForNoise(run);
    }
    await portfolio.takeTurn();
  };

  const work = new InFlight();
  const openings = () => plan.openings().map((opening) => () => portfolio.play(opening));
  plan.limit(allowanceFor(run, 1), rounds ? parallelism : 1);
  if (rounds) {
    for (const opening of openings()) rounds.begin(opening);
    while (!isDone() && run.evaluations < MOST_ROUNDS * parallelism) {
      plan.limit(allowanceFor(run, 1), parallelism);
      await rounds.next(takeTurn);
    }
    for (const strand of rounds.release()) work.add(strand, () => undefined);
  } else {
    for (const opening of openings()) work.add(opening(), () => undefined);
  }

  while (!isDone()) {
    // Searches side by side share the budget, so their number grows only as the run goes on.
    const lanes = Math.min(parallelism, 2 + Math.floor(run.evaluations / (SHORT_SEARCH * n)));
    plan.limit(allowanceFor(run, lanes), 1);
    while (work.size < lanes) work.add(takeTurn(), () => undefined);
    await work.next();
  }
  while (work.size > 0) await work.next();
}

/** Only descents may use the end of the budget, so that the best point gets its polish. */
function allowanceFor({ budget = Infinity, dimension, evaluations }: Run, lanes: number): number {
  const reserve = Math.min(0.05 * budget, 1.5 * SHORT_SEARCH * dimension);
  const spare = budget - reserve - evaluations;
  return spare >= 1 ? Math.max(spare / lanes, Math.min(spare, reserve)) : Infinity;
}
