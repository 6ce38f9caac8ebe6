import type { Point, Sample } from '@globalts/core';
import FlatQueue from 'flatqueue';

/** Cells along each axis of the box. */
const CELLS = 32;

/**
 * A sample of the places that a run has been to, however often. Of each cell of a grid it keeps one
 * point, and of too many cells those with the lowest hashes, so a crowd at a minimum counts once.
 */
export class Spread {
  private readonly byCell = new Map<number, Sample>();
  private readonly highestFirst = new FlatQueue<number>();

  constructor(private readonly capacity: number) {}

  get samples(): Sample[] {
    return [...this.byCell.values()];
  }

  offer(point: Point, value: number): void {
    const { byCell, highestFirst } = this;
    let hash = 0x811c9dc5;
    for (const x of point) {
      hash = Math.imul(hash ^ Math.floor(((x + 1) * CELLS) / 2), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    const isFull = byCell.size === this.capacity;
    if (byCell.has(hash) || (isFull && hash > (highestFirst.peek() ?? 0))) return;
    if (isFull) byCell.delete(highestFirst.pop() ?? 0);
    byCell.set(hash, { point, value });
    highestFirst.push(hash, -hash);
  }
}
