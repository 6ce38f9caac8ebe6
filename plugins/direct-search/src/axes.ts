import { dot, normalize, vector, type Point } from '@globalts/core';

export function coordinateAxes(dimension: number): Point[] {
  return Array.from({ length: dimension }, (_, i) => vector(dimension).with(i, 1));
}

/**
 * Orthonormal axes of which the first lies along `progress`. This is Palmer's form of the
 * Gram-Schmidt step: it takes O(n²) and stays defined where an axis made no progress.
 */
export function turnToward(axes: readonly Point[], progress: Point): Point[] {
  const turned: Point[] = [...axes];
  // The part of the progress that lies along the axes from i on, and its squared length.
  const tail = vector(progress.length);
  let tailSquared = 0;
  let lastMoved: number | undefined;
  for (let i = axes.length - 1; i >= 0; i--) {
    const axis = axes[i];
    const advance = dot(progress, axis);
    if (advance * advance === 0) continue;
    if (lastMoved !== undefined) {
      const next = tail.map((component, k) => advance * component - tailSquared * axis[k]);
      normalize(next);
      turned[lastMoved] = next;
    }
    for (let k = 0; k < tail.length; k++) tail[k] += advance * axis[k];
    tailSquared += advance * advance;
    lastMoved = i;
  }
  if (lastMoved === undefined) return turned;
  normalize(tail);
  turned.splice(lastMoved, 1);
  return [tail, ...turned];
}
