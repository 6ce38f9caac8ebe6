import { distance, type Point } from '@globalts/core';

export interface Near<T> {
  readonly item: T;
  readonly gap: number;
}

/** The `count` items nearest to a place, nearest first. It sorts only those that may be among them. */
export function nearestTo<T>(
  center: Point,
  items: readonly T[],
  placeOf: (item: T) => Point,
  count: number,
): Near<T>[] {
  const near: Near<T>[] = [];
  const prune = () => near.sort((a, b) => a.gap - b.gap).splice(count);
  // A stride that shares no factor with the length visits all, and not in the order of the front.
  const stride = items.length % 7919 === 0 ? 1 : 7919;
  for (let k = 0, bound = Infinity; k < items.length; k++) {
    const item = items[(k * stride) % items.length];
    const gap = distance(placeOf(item), center, 'euclidean');
    if (gap > bound || near.push({ item, gap }) < 2 * count) continue;
    prune();
    bound = near[count - 1].gap;
  }
  prune();
  return near;
}
