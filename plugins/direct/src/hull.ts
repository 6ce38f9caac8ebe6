/** A box as the scatter plot of size against value shows it. */
export interface Dot {
  readonly size: number;
  readonly value: number;
}

/**
 * The potentially optimal boxes: those that, for some Lipschitz constant above 0, could hold a
 * lower value than any other, and one at or below `goal`. They form the lower right convex hull
 * of the dots together with (0, goal).
 *
 * The dots come by increasing size. A failed one stands at `ceiling`, the highest value known, so
 * the largest box is always chosen and no region is given up for a failure at its centre. With
 * `slack`, a dot that misses the hull by that share is kept.
 */
export function lowerRightHull<T extends Dot>(
  dots: readonly T[],
  goal: number,
  ceiling: number,
  slack = 0,
): T[] {
  const hull: T[] = [];
  for (const dot of dots) {
    const value = dot.value < ceiling ? dot.value : ceiling;
    while (hull.length > 0) {
      const last = hull[hull.length - 1];
      if (last.value < value) {
        const size0 = hull.length > 1 ? hull[hull.length - 2].size : 0;
        const value0 = hull.length > 1 ? hull[hull.length - 2].value : goal;
        const isConvex =
          (last.value - value0) * (dot.size - last.size) <=
          (value - last.value) * (last.size - size0) * (1 + slack);
        if (isConvex) break;
      }
      hull.pop();
    }
    hull.push(dot);
  }
  return hull;
}
