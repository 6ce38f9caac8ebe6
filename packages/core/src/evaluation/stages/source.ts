import type { Outcome } from '../../interfaces';
import type { Recorder } from '../recorder';

/**
 * Where the gate gets its outcomes. The evaluator is the innermost source; tolerance of failures,
 * the journal and the cache are wrapped around it, each only if the run needs it.
 */
export type Source<R = Recorder> = (
  x: number[],
  recorder: R,
  step: number,
) => Outcome | PromiseLike<Outcome>;

/** A point's exact text, which is its identity in the cache and in the journal. */
export function keyOf(x: readonly number[]): string {
  return JSON.stringify(x);
}

/** A cached evaluation, which the budget pays for once. */
export interface Charge {
  isDue: boolean;
}

/** What the stages that answer from memory need of a recorder. */
export interface ChargingRecorder extends Recorder {
  refund(step: number): void;
  /** With a cache the job pays for the points that it uses, not for the calls that it makes. */
  share(charge: Charge): void;
}
