import type { Outcome } from '../../interfaces';
import type { Recorder } from '../recorder';

/** Where the gate gets its outcomes. */
export type Source = (
  x: number[],
  recorder: Recorder,
  step: number,
) => Outcome | PromiseLike<Outcome>;

/** Stands before a source. `stages.ts` lists them all. */
export type Stage = (source: Source) => Source;

/** A point's exact text, which is its identity in the cache and in the journal. */
export function keyOf(x: readonly number[]): string {
  return JSON.stringify(x);
}
