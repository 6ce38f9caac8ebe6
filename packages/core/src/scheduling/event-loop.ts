/** Resolves once every pending promise reaction has run, and timers and signals have had a turn. */
export const nextTurn: () => Promise<void> =
  typeof setImmediate === 'function'
    ? () => new Promise((resolve) => setImmediate(resolve))
    : () =>
        // Browsers have no setImmediate, and delay nested timers by 4 ms.
        new Promise((resolve) => {
          const { port1, port2 } = new MessageChannel();
          port1.addEventListener('message', () => {
            port1.close();
            resolve();
          });
          port1.start();
          port2.postMessage(undefined);
        });

const LONGEST_STRETCH_MS = 10;
const LONGEST_STRIDE = 32;
/** Evaluations that are quicker than this would be slowed by reading the clock after each. */
const CHEAP_MS = 0.005;

/** Tells synchronous work when to give the event loop a turn, so that limits and Ctrl-C act. */
export class Pacer {
  private stride = 1;
  private countdown = 1;
  private lastReading = performance.now();
  private lastTurn = this.lastReading;

  /** Call it before each evaluation. */
  isDue(): boolean {
    if (--this.countdown > 0) return false;
    const now = performance.now();
    const isCheap = now - this.lastReading < CHEAP_MS * this.stride;
    this.stride = this.countdown = isCheap ? Math.min(2 * this.stride, LONGEST_STRIDE) : 1;
    this.lastReading = now;
    return now - this.lastTurn > LONGEST_STRETCH_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.lastTurn = performance.now();
  }
}
