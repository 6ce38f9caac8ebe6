import { Random, type Sampler, type Sequence } from '@globalts/core';
import { scrambleParameters, type ScrambleParameters } from './parameters';
import { sequenceOf } from './sequence';

type Permutation = (digit: number) => number;

/**
 * Halton's sequence. In its plain form, axes with large neighbouring primes rise together for
 * hundreds of points. Permuting the digits of each axis breaks that up.
 */
export class Halton implements Sampler {
  static readonly description = 'A low-discrepancy sequence with one prime base for each variable.';
  static readonly parameters = scrambleParameters;

  constructor(private readonly settings: ScrambleParameters) {}

  createSequence(dimension: number, random: Random): Sequence {
    const bases = firstPrimes(dimension);
    if (!this.settings.scramble) {
      return sequenceOf(dimension, (index, axis) => radicalInverse(index, bases[axis], unchanged));
    }
    const stream = new Random(random.integer(2 ** 32));
    const permutations = bases.map((base) => randomPermutation(base, stream));
    const shifts = bases.map(() => stream.uniform());
    return sequenceOf(dimension, (index, axis) => {
      const shifted = shifts[axis] + radicalInverse(index, bases[axis], permutations[axis]);
      return shifted - Math.floor(shifted);
    });
  }
}

const unchanged: Permutation = (digit) => digit;

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes;
}

/** The digits of `index` mirrored at the point. */
function radicalInverse(index: number, base: number, permute: Permutation): number {
  let mirrored = 0;
  let scale = 1;
  for (let rest = index; rest > 0; rest = Math.floor(rest / base)) {
    mirrored = mirrored * base + permute(rest % base);
    scale *= base;
  }
  return mirrored / scale;
}

/**
 * Keeps 0, so that leading zeros add nothing. The shuffle of Fisher and Yates goes only as far as
 * the digits that have occurred, because the bases of 1000 axes add up to millions.
 */
function randomPermutation(base: number, random: Random): Permutation {
  const images = [0];
  const displaced = new Map<number, number>();
  return (digit) => {
    for (let next = images.length; next <= digit; next++) {
      const drawn = next + random.integer(base - next);
      images.push(displaced.get(drawn) ?? drawn);
      displaced.set(drawn, displaced.get(next) ?? next);
      displaced.delete(next);
    }
    return images[digit];
  };
}
