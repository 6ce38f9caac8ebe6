import { InputError, type Evaluation, type Point, type Run } from '@globalts/core';
import type { Gap } from '@globalts/toolkit';

/** Without a budget, a run ends after this many evaluations for each variable. */
const USUAL_BUDGET = 1000;

export const budgetOf = ({ budget, dimension }: Run) => budget ?? USUAL_BUDGET * dimension;

export function requireGoals({ goalCount }: Run, module: string): void {
  if (goalCount < 2)
    throw new InputError(
      `${module} needs two or more goals, as in goal: ['mass', 'sag']; the problem has one.`,
    );
}

/** At least so many random points, and enough for whole rounds of the workers. */
export function firstPoints({ random, box, grid, parallelism }: Run, count: number): Point[] {
  const length = parallelism * Math.ceil(count / parallelism);
  return Array.from({ length }, () => grid.snap(random.pointIn(box)));
}

/** For a search that has asked only for points that were known. Resolves to whether random ones are new. */
export async function findsAny(run: Run): Promise<boolean> {
  const before = run.evaluations;
  await run.evaluate(firstPoints(run, 10 * run.dimension));
  return run.evaluations > before;
}

/** Counts the attempts on each gap, since a front in pieces has gaps that cannot be closed. */
export class Tries {
  private readonly counts = new WeakMap<Evaluation, WeakMap<Evaluation, number>>();

  /** The widest, where each earlier attempt counts against a gap. */
  choose(gaps: readonly Gap[], count: number): Gap[] {
    const chosen = gaps
      .map((gap) => ({ gap, worth: gap.volume / (1 + this.on(gap)) ** 2 }))
      .sort((a, b) => b.worth - a.worth)
      .slice(0, count)
      .map(({ gap }) => gap);
    for (const gap of chosen) {
      const [a, b] = gap.ends;
      this.counts.set(a, (this.counts.get(a) ?? new WeakMap()).set(b, this.on(gap) + 1));
    }
    return chosen;
  }

  on({ ends: [a, b] }: Gap): number {
    return this.counts.get(a)?.get(b) ?? 0;
  }
}
