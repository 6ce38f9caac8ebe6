import { setImmediate } from 'node:timers/promises';

/** Time that moves on whenever a run can do nothing but wait, so that slow evaluations take none. */
export class SimulatedClock {
  now = 0;
  private waiting: { due: number; wake: () => void }[] = [];
  private isTicking = false;

  constructor(private readonly workers: number) {}

  wait(duration: number): Promise<void> {
    return new Promise((wake) => {
      this.waiting.push({ due: this.now + duration, wake });
      if (!this.isTicking) void this.tick();
    });
  }

  private async tick(): Promise<void> {
    this.isTicking = true;
    while (this.waiting.length > 0) {
      // A run hands over one result in each turn of the event loop.
      for (let quiet = 0, seen = -1; quiet < 2 * this.workers + 4; quiet++) {
        if (seen !== this.waiting.length) [quiet, seen] = [0, this.waiting.length];
        if (seen >= this.workers) quiet += 2 * this.workers;
        await setImmediate();
      }
      this.now = Math.min(...this.waiting.map(({ due }) => due));
      const finished = this.waiting.filter(({ due }) => due <= this.now);
      this.waiting = this.waiting.filter(({ due }) => due > this.now);
      for (const { wake } of finished) wake();
    }
    this.isTicking = false;
  }
}
