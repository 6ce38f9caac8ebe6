import type { Box } from './geometry/point';

const TWO_TO_32 = 2 ** 32;

/** MurmurHash3's finaliser: a bijection in which every input bit reaches every output bit. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/**
 * A seeded random stream (xoshiro128** of Blackman and Vigna). Streams of one seed with different
 * numbers are independent, so a piece of work draws the same numbers wherever it runs.
 */
export class Random {
  private readonly state = new Int32Array(4);
  private spareNormal = NaN;

  constructor(seed: number, stream = 0) {
    const key = [seed, seed / TWO_TO_32, stream, stream / TWO_TO_32];
    for (let i = 0; i < 4; i++) {
      const salt = Math.imul(i + 1, 0x9e3779b9);
      this.state[i] = key.reduce((hash, word) => scramble((hash ^ Math.floor(word)) + salt), salt);
    }
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    return ((this.next() >>> 5) * 2 ** 26 + (this.next() >>> 6)) / 2 ** 53;
  }

  between(lower: number, upper: number): number {
    return lower + (upper - lower) * this.uniform();
  }

  /** One of 0, 1, …, `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const u = (this.next() + 0.5) / 2 ** 31;
      const v = (this.next() + 0.5) / 2 ** 31;
      const squaredRadius = u * u + v * v;
      if (squaredRadius < 1) {
        const factor = Math.sqrt((-2 * Math.log(squaredRadius)) / squaredRadius);
        this.spareNormal = v * factor;
        return u * factor;
      }
    }
  }

  pointIn({ lower, upper }: Box): number[] {
    const point = lower.slice();
    for (let i = 0; i < point.length; i++) point[i] = this.between(lower[i], upper[i]);
    return point;
  }

  private next(): number {
    const { state } = this;
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 11);
    return result;
  }
}
