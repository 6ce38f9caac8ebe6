import type { Run } from '@globalts/core';

/**
 * How much work to keep in flight. A little beyond the parallelism lets a worker go on while its
 * last result waits to be handed over.
 */
export function fullLoad({ parallelism }: Pick<Run, 'parallelism'>): number {
  return parallelism + Math.ceil((parallelism - 1) / 4);
}

/**
 * The work that a global optimizer has asked for and not yet dealt with. Unlike `Promise.race`
 * it costs the same however much is in flight, and hands over each result exactly once.
 */
export class InFlight {
  private count = 0;
  private readonly arrived: (() => void)[] = [];
  private wake: (() => void) | undefined = undefined;

  get size(): number {
    return this.count;
  }

  /** `handle` is called later, from `next`. */
  add<T>(work: Promise<T>, handle: (result: T) => void): void {
    this.count++;
    work.then(
      (result) => {
        this.arrive(() => handle(result));
      },
      (error: unknown) => {
        this.arrive(() => {
          throw error;
        });
      },
    );
  }

  /** Waits for the next piece of work to end, and handles it. */
  async next(): Promise<void> {
    if (this.count === 0) return;
    if (this.arrived.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    this.count--;
    this.arrived.shift()?.();
  }

  private arrive(handle: () => void): void {
    this.arrived.push(handle);
    this.wake?.();
  }
}
