import type { Outcome } from '../interfaces';
import { compareEvaluations, type Evaluation } from './evaluation';
import { keyOf } from './stages/source';

/** An evaluation that the user brings along. */
export interface KnownRecord {
  readonly x: readonly number[];
  readonly outcome: Outcome;
}

type Placed = Evaluation & { readonly x: readonly number[] };

/** The most that the optimizer is shown at the start. The others only spare their calls. */
const MOST_SHOWN = 10_000;

/**
 * Evaluations that cost no budget. They were read one by one, since they may have other outputs
 * than the objective gives now.
 */
export class KnownPoints {
  private readonly byKey = new Map<string, Placed>();

  /** Of several at one point the last counts, and under noise their mean. */
  constructor(
    private readonly all: readonly Placed[],
    isNoisy: boolean,
  ) {
    const repeats = new Map<string, Placed[]>();
    for (const evaluation of all) {
      const key = keyOf(evaluation.x);
      this.byKey.set(key, evaluation);
      if (!isNoisy || evaluation.objective === Infinity) continue;
      if (!repeats.get(key)?.push(evaluation)) repeats.set(key, [evaluation]);
    }
    for (const [key, group] of repeats) this.byKey.set(key, meanOf(group));
  }

  get distinct(): Placed[] {
    return [...this.byKey.values()];
  }

  /** In the user's coordinates, best first. */
  get shown(): (readonly number[])[] {
    return this.distinct
      .sort(compareEvaluations)
      .slice(0, MOST_SHOWN)
      .map(({ x }) => x);
  }

  at(x: readonly number[]): Evaluation | undefined {
    return this.byKey.get(keyOf(x));
  }

  /** Under noise a repeat must be a fresh call. */
  forget(): void {
    this.byKey.clear();
  }

  /** A point that lacked a constraint would pass for feasible. Nothing if all have the same as this one. */
  mismatchWith({ inequalities, equalities }: Evaluation): string | undefined {
    const odd = this.all.find(
      (each) =>
        each.objective < Infinity &&
        (each.inequalities.length !== inequalities.length ||
          each.equalities.length !== equalities.length),
    );
    return (
      odd &&
      `known: the point ${keyOf(odd.x)} has ${odd.inequalities.length} inequalities and ${odd.equalities.length} equalities, but the objective gives ${inequalities.length} and ${equalities.length}. Add them to it, or leave it out.`
    );
  }
}

export function meanOf<T extends Evaluation>(group: readonly T[]): T {
  const [first] = group;
  const mean = (numberIn: (each: T) => number) =>
    group.reduce((sum, each) => sum + numberIn(each), 0) / group.length;
  const means = (list: 'inequalities' | 'equalities' | 'residuals') =>
    first[list].map((_, k) => mean((each) => each[list][k]));
  const names = Object.keys(first.outputs).filter((name) =>
    group.every(({ outputs }) => name in outputs),
  );
  return {
    ...first,
    objective: mean(({ objective }) => objective),
    violation: mean(({ violation }) => violation),
    inequalities: means('inequalities'),
    equalities: means('equalities'),
    residuals: means('residuals'),
    outputs: Object.fromEntries(names.map((name) => [name, mean(({ outputs }) => outputs[name])])),
  };
}
