import { hasObjectives, type Evaluation, type LocalOptimizer, type Run } from '@globalts/core';
import type { Gap, TradeOff } from '@globalts/toolkit';
import { unevaluated } from './findings';
import { GOALS, STEP } from './tuning';

/**
 * Haimes's ε-constraints: lowers one goal from the middle of a gap, while the others must stay at
 * their levels there. So the search has a model of each goal.
 */
export function descendInGap(
  run: Run,
  optimizer: LocalOptimizer,
  { ends: [a, b], middle }: Gap,
  tradeOff: TradeOff,
): Promise<unknown> {
  const [from, to] = [tradeOff.sharesOf(a.objectives), tradeOff.sharesOf(b.objectives)];
  const spans = from.map((share, k) => Math.abs(share - to[k]));
  const goal = spans.indexOf(Math.min(...spans));
  const aim = tradeOff.toEnd(goal);

  const bounded = (evaluation: Evaluation): Evaluation => {
    if (!hasObjectives(evaluation)) return evaluation;
    const { objectives, value, objective, violation, inequalities } = evaluation;
    const shares = tradeOff.sharesOf(objectives);
    const excesses = shares.map((share, k) => share - middle[k]).toSpliced(goal, 1);
    const excess = excesses.reduce((sum, each) => sum + Math.max(each, 0), 0);
    const penalty = (value - objective) / tradeOff.widths[0] + GOALS.excessWeight * excess;
    return {
      ...evaluation,
      objective: aim(objectives),
      value: aim(objectives) + penalty,
      violation: violation + excess,
      inequalities: [...inequalities, ...excesses],
      residuals: [],
    };
  };
  const between = a.point.map((x, i) => (run.integerAxes.includes(i) ? x : (x + b.point[i]) / 2));
  return run.search(optimizer, {
    start: unevaluated(between),
    allowance: GOALS.descent(run.dimension),
    hints: { step: STEP.fromUser, rival: -Infinity, modelsOnly: true, keepWholeNumbers: true },
    evaluate: async (points) => (await run.evaluate(points)).map(bounded),
    rescore: bounded,
  });
}
