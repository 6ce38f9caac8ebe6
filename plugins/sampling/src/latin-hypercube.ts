import { vector, type Random, type Sampler, type Sequence } from '@globalts/core';

/** The design of McKay, Beckman and Conover. Each call returns a design of its own. */
export class LatinHypercube implements Sampler {
  static readonly description =
    'Random batches in which each variable has one point in each of as many equal slices.';

  createSequence(dimension: number, random: Random): Sequence {
    return (count) => {
      const points = Array.from({ length: count }, () => vector(dimension));
      for (let axis = 0; axis < dimension; axis++) {
        // The slices are shuffled as they are dealt.
        for (let slice = 0; slice < count; slice++) {
          const receiver = points[random.integer(slice + 1)];
          points[slice][axis] = receiver[axis];
          receiver[axis] = (2 * (slice + random.uniform())) / count - 1;
        }
      }
      return points;
    };
  }
}
