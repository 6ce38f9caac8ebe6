import {
  compareObjectives,
  covers,
  hasObjectives,
  isFeasible,
  type Evaluation,
  type GoalEvaluation,
} from '@globalts/core';
import { hypervolumeGain, type TradeOff } from '@globalts/toolkit';

/** How much the penalty adds, which weighs each constraint by its own size. */
const penaltyOf = ({ value, objective }: Evaluation) =>
  objective < Infinity ? value - objective : Infinity;

/** Whole layers of dominance for as long as they fit, and of the next what adds most. Infeasible points come last. */
export function survivorsOf(
  all: readonly Evaluation[],
  size: number,
  tradeOff: TradeOff,
): Evaluation[] {
  const survivors: Evaluation[] = [];
  let rest = all
    .filter(hasObjectives)
    .filter(isFeasible)
    .sort((a, b) => compareObjectives(a.objectives, b.objectives));
  while (rest.length > 0 && survivors.length < size) {
    // In this order a point can only be beaten by an earlier one.
    const [layer, beaten]: GoalEvaluation[][] = [[], []];
    for (const each of rest)
      (layer.some((other) => covers(other.objectives, each.objectives)) ? beaten : layer).push(
        each,
      );
    survivors.push(...reduced(layer, size - survivors.length, tradeOff));
    rest = beaten;
  }
  const others = all
    .filter((each) => !isFeasible(each))
    .sort((a, b) => penaltyOf(a) - penaltyOf(b) || a.violation - b.violation || 0);
  return [...survivors, ...others].slice(0, size);
}

function reduced(layer: GoalEvaluation[], size: number, tradeOff: TradeOff): GoalEvaluation[] {
  if (layer.length <= size) return layer;
  const shares = layer.map(({ objectives }) => tradeOff.sharesOf(objectives));
  // A layer behind the front may lie beyond the front's reference point.
  const reference = tradeOff.reference.map((level, k) =>
    Math.max(level, 1.1 * shares.map((each) => each[k]).sort((a, b) => b - a)[size >> 3]),
  );
  const gainAt = (i: number) => hypervolumeGain(shares[i], shares.toSpliced(i, 1), reference);
  const gains = shares.map((_, i) => gainAt(i));
  while (layer.length > size) {
    const least = gains.indexOf(Math.min(...gains));
    // A removal can only raise the others' gains, so just the least has to be brought up to date.
    const [stale, gain] = [gains[least], gainAt(least)];
    gains[least] = gain;
    if (!(gain > stale)) for (const list of [layer, shares, gains]) list.splice(least, 1);
  }
  return layer;
}
