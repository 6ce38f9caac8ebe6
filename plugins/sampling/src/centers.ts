import { Random, type Sampler, type Sequence } from '@globalts/core';
import { sequenceOf } from './sequence';

/**
 * The 2ⁿ-centres of Custódio and Madeira: level k holds the centres of the 2ⁿᵏ cells that come of
 * halving every side k times.
 *
 * With many variables no run finishes a level, and counting through the cells would vary only the
 * first few axes. So the cells are numbered by a random bijection in which every axis takes part.
 */
export class Centers implements Sampler {
  static readonly description =
    'The centre of the box, then the centres of its 2ⁿ halves, then of their halves, and so on.';

  createSequence(dimension: number, random: Random): Sequence {
    const stream = new Random(random.integer(2 ** 32));
    // One for each halving of each axis, the coarse halvings first.
    const choices: ((rank: number) => number)[] = [];
    let level = 0;
    let firstOfLevel = 0;

    return sequenceOf(dimension, (index, axis) => {
      if (index - firstOfLevel === 2 ** choices.length) {
        level++;
        firstOfLevel = index;
        while (choices.length < level * dimension) choices.push(halfChoice(choices.length, stream));
      }
      let cell = 0;
      for (let halving = 0; halving < level; halving++) {
        cell = 2 * cell + choices[halving * dimension + axis](index - firstOfLevel);
      }
      return (cell + 0.5) / 2 ** level;
    });
  }
}

/** The rank's bit at `place`, flipped by a random choice of its lower bits. That is invertible. */
function halfChoice(place: number, random: Random): (rank: number) => number {
  const mask = place < 32 ? 2 ** place + random.integer(2 ** place) : random.integer(2 ** 32);
  const flip = random.integer(2);
  return (rank) => parity(rank & mask) ^ flip;
}

function parity(word: number): number {
  for (let shift = 16; shift > 0; shift >>= 1) word ^= word >>> shift;
  return word & 1;
}
