import type { Outcome } from '../../interfaces';
import { andThen } from '../problem';
import type { Source } from './source';

/** A simulator that overflows has not found the maximum, so either infinity is a failure. */
function negate(value: unknown): unknown {
  return typeof value !== 'number' ? value : Number.isFinite(value) ? -value : NaN;
}

export function negated(outcome: Outcome): Outcome {
  const hasValue =
    typeof outcome === 'object' && 'value' in Object(outcome) && 'inequalities' in outcome;
  return (hasValue ? { ...outcome, value: negate(outcome.value) } : negate(outcome)) as Outcome;
}

/** Turns a maximum into a minimum. It lies outside the journal, which keeps the user's own values. */
export function negating<A>(source: Source<A>): Source<A> {
  return (x, account, ticket) => andThen(source(x, account, ticket), negated);
}
