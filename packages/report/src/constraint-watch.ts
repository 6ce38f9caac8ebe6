import type { ConstraintStatus, Evaluation } from '@globalts/core';
import type { ConstraintData } from './data';
import { limitInWords } from './summary';

export const MOST_CONSTRAINTS = 12;
/** With more, whether one was ever met is judged from the sample. */
const MOST_WATCHED = 200;

/** Finds out which constraints stand in the way. */
export class ConstraintWatch {
  /** For each inequality and equality, the evaluation that came nearest to meeting it. */
  private readonly nearest: { miss: number; evaluation: Evaluation }[] = [];

  constructor(private readonly statusOf: (evaluation: Evaluation) => ConstraintStatus[]) {}

  add(evaluation: Evaluation): void {
    const { inequalities, equalities } = evaluation;
    const count = Math.min(inequalities.length + equalities.length, MOST_WATCHED);
    for (let k = 0; k < count; k++) {
      const miss = inequalities.at(k) ?? Math.abs(equalities[k - inequalities.length]);
      if (miss < (this.nearest.at(k)?.miss ?? Infinity)) this.nearest[k] = { miss, evaluation };
    }
  }

  /** Those that the best point violates come first, and then those that were met least often. */
  describe(
    best: Evaluation,
    sample: readonly Evaluation[],
  ): (ConstraintData & { index: number })[] {
    const statuses = sample.map(this.statusOf);
    const all = [...statuses, ...this.nearest.map(({ evaluation }) => this.statusOf(evaluation))];
    return this.statusOf(best)
      .map((status, index) => {
        const met = statuses.filter((each) => each.at(index)?.satisfied).length;
        const { name, min, max, equals, satisfied } = status;
        const limits = [min, max, equals].filter((limit) => limit !== undefined);
        const missOf = (value: number) =>
          Math.min(...limits.map((limit) => Math.abs(value - limit)));
        const wasEverMet = satisfied || all.some((each) => each.at(index)?.satisfied);
        const nearest = wasEverMet
          ? undefined
          : all
              .map((each) => each.at(index)?.value ?? Infinity)
              .reduce((a, b) => (missOf(b) < missOf(a) ? b : a), status.value);
        return {
          index,
          name,
          limits,
          limit: limitInWords(status),
          satisfied,
          met: met / (statuses.length || 1),
          nearest,
        };
      })
      .sort((a, b) => Number(a.satisfied) - Number(b.satisfied) || a.met - b.met)
      .slice(0, MOST_CONSTRAINTS);
  }
}
