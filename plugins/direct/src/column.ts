import type { Boxes } from './boxes';

/** The boxes of one size, as a heap with the lowest on top. */
export class Column {
  /** The value of the lowest box. */
  value = Infinity;
  private readonly heap: number[] = [];

  constructor(
    private readonly boxes: Boxes,
    readonly size: number,
  ) {}

  get length(): number {
    return this.heap.length;
  }

  get lowest(): number {
    return this.heap[0];
  }

  lowestFew(count: number): number[] {
    const few = Array.from({ length: Math.min(count, this.length) }, () => this.takeLowest());
    for (const box of few) this.add(box);
    return few;
  }

  add(box: number): void {
    this.siftUp(box, this.heap.length);
  }

  takeLowest(): number {
    const { heap, boxes } = this;
    const lowest = heap[0];
    const last = heap.length - 1;
    // The last box most likely belongs near the bottom, so the gap sinks all the way to meet it.
    let gap = 0;
    for (let child = 1; child < last; child = 2 * gap + 1) {
      if (child + 1 < last && boxes.precedes(heap[child + 1], heap[child])) child++;
      heap[gap] = heap[child];
      gap = child;
    }
    this.siftUp(heap[last], gap);
    heap.pop();
    return lowest;
  }

  /** Forgets all but the `count` lowest boxes. */
  limit(count: number): void {
    const { heap, boxes } = this;
    // A sorted array is a heap.
    heap.sort((a, b) => (boxes.precedes(a, b) ? -1 : 1));
    for (const box of heap.splice(count)) boxes.forget(box);
  }

  private siftUp(box: number, gap: number): void {
    const { heap, boxes } = this;
    while (gap > 0) {
      const parent = (gap - 1) >> 1;
      if (!boxes.precedes(box, heap[parent])) break;
      heap[gap] = heap[parent];
      gap = parent;
    }
    heap[gap] = box;
    this.value = boxes.values[heap[0]];
  }
}
