import type { Point, Search } from '@globalts/core';

/** An evolution is under way while this share of its values lies below the median of a while ago. */
const LEAST_SHARE = 0.65;

/** Tells when noise or ripples have stopped an evolution: its values no longer fall by more than chance would let them. */
export class Progress {
  private generations: (readonly number[])[] = [];

  constructor(private readonly dimension: number) {}

  hasStalled(values: readonly number[]): boolean {
    const { generations, dimension } = this;
    const half = Math.ceil(2 + (6 * dimension) / values.length);
    generations.push(values.slice());
    if (generations.length < 2 * half) return false;
    const [earlier, later] = [
      generations.slice(-2 * half, -half).flat(),
      generations.slice(-half).flat(),
    ];
    const middle = earlier.sort((a, b) => a - b || 0)[earlier.length >> 1];
    const isStalled = !isClearlyBelow(later, middle);
    this.generations = isStalled ? [] : generations.slice(-2 * half);
    return isStalled;
  }
}

export function isClearlyBelow(values: readonly number[], level: number): boolean {
  return values.filter((value) => value < level).length / values.length >= LEAST_SHARE;
}

const REPEATS = 4;
const NOISE_SHARE = 0.2;

/** Whether repeats differ by a good share of the spread within a generation. Rugged ground stalls an evolution too. */
export function* isMostlyNoise(
  points: readonly Point[],
  values: readonly number[],
): Search<boolean> {
  const better = [...values.keys()]
    .sort((a, b) => values[a] - values[b] || 0)
    .slice(1, 1 + REPEATS);
  const again = (yield better.map((k) => points[k])) as number[];
  const scatter =
    better.reduce((sum, k, i) => sum + Math.abs(again[i] - values[k]), 0) / better.length;
  const sorted = values.toSorted((a, b) => a - b || 0);
  return scatter > NOISE_SHARE * (sorted[sorted.length >> 1] - sorted[0]);
}
