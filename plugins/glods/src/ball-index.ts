import { SpatialIndex, type Sample } from '@globalts/core';

export interface Ball extends Sample {
  readonly radius: number;
}

/** A point that was placed on the rim of a ball stays inside it despite rounding. */
const SLACK = 4 * Number.EPSILON;

/**
 * Finds the balls that hold a point. Radii span eight orders of magnitude but take few distinct
 * values, so each value gets a tree of its own. No ball reaches further than a query's `reach`.
 */
export class BallIndex<T extends Ball> {
  private readonly layers: { radius: number; tree: SpatialIndex<T> }[] = [];

  add(ball: T): void {
    const { layers } = this;
    let layer = layers.find(({ radius }) => radius === ball.radius);
    if (!layer) {
      layer = { radius: ball.radius, tree: new SpatialIndex<T>('euclidean') };
      layers.push(layer);
      // Large balls are the likeliest to end a query early.
      layers.sort((a, b) => b.radius - a.radius);
    }
    layer.tree.add(ball);
  }

  remove(ball: T): void {
    this.layers.find(({ radius }) => radius === ball.radius)?.tree.remove(ball);
  }

  /** The balls around the sample whose centre has a higher value. */
  higher(sample: Sample, reach: number): T[] {
    const found: T[] = [];
    for (const { radius, tree } of this.layers) {
      if (tree.size === 0) continue;
      for (const ball of tree.higherNeighbours(sample, Math.min(radius, reach) + SLACK)) {
        found.push(ball);
      }
    }
    return found;
  }

  /** Whether the sample lies in a ball whose centre is as low or lower. */
  dominates({ point, value }: Sample, reach: number): boolean {
    const above = { point, value: nextUp(value) };
    return this.layers.some(({ radius, tree }) =>
      tree.lowerNeighbour(above, Math.min(radius, reach) + SLACK),
    );
  }
}

/** The next double: the increment lies between a half and one and a half units in the last place. */
function nextUp(value: number): number {
  return value + Math.max(0.6 * Number.EPSILON * Math.abs(value), Number.MIN_VALUE);
}
