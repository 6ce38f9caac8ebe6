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

  constructor(private readonly all: readonly Placed[]) {
    for (const evaluation of all) this.byKey.set(keyOf(evaluation.x), evaluation);
  }

  /** In the user's coordinates, best first. */
  get shown(): (readonly number[])[] {
    const distinct = [...this.byKey.values()];
    return distinct
      .toSorted(compareEvaluations)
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
