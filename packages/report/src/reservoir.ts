import { Random } from '@globalts/core';

/** A uniform sample of a stream whose length is not known beforehand (Vitter's Algorithm R). */
export class Reservoir<T> {
  readonly items: T[] = [];
  private offered = 0;
  private readonly random = new Random(1);

  constructor(private readonly capacity: number) {}

  /** `make` is called only for an item that is kept. */
  offer(make: () => T): void {
    const place =
      ++this.offered <= this.capacity ? this.items.length : this.random.integer(this.offered);
    if (place < this.capacity) this.items[place] = make();
  }
}
