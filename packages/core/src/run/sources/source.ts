import type { Outcome } from '../../interfaces';
import type { Account } from '../ledger';

/**
 * Where the gate gets its outcomes. The evaluator is the innermost source; tolerance of failures,
 * the journal and the cache are wrapped around it, each only if the run needs it.
 */
export type Source<A = Account> = (
  x: number[],
  account: A,
  ticket: number,
) => Outcome | PromiseLike<Outcome>;

/** A point's exact text, which is its identity in the cache and in the journal. */
export function keyOf(x: readonly number[]): string {
  return JSON.stringify(x);
}

/** Whether the objective was called for this outcome. */
export function isPaid(outcome: Outcome): boolean {
  return typeof outcome !== 'object' || 'value' in outcome;
}
