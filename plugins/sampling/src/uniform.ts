import { unitBox, type Random, type Sampler, type Sequence } from '@globalts/core';

export class Uniform implements Sampler {
  static readonly description = 'Independent, uniformly distributed points.';

  createSequence(dimension: number, random: Random): Sequence {
    const box = unitBox(dimension);
    return (count) => {
      const points = [];
      while (points.length < count) points.push(random.pointIn(box));
      return points;
    };
  }
}
