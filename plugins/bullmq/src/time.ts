import { setTimeout } from 'node:timers/promises';
import type { Times } from './address';

/** How many signs of life in a row a worker may miss. */
export const BEATS_UNTIL_LOST = 5;

export function beatSeconds({ lostSeconds }: Times): number {
  return lostSeconds / BEATS_UNTIL_LOST;
}

/** Ends early, and without an error, if the signal fires. */
export async function pause(seconds: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(1000 * seconds, undefined, { signal }).catch(() => undefined);
}

/** Waits for work to end in any way, but no longer than this. Commands wait for ever for a Redis that is gone. */
export async function atMost(seconds: number, work: Promise<unknown>): Promise<void> {
  const over = new AbortController();
  await Promise.race([Promise.allSettled([work]), pause(seconds, over.signal)]);
  over.abort();
}
