import { Random, type Sampler, type Sequence } from '@globalts/core';
import { JOE_KUO } from './joe-kuo';
import { scrambleParameters, type ScrambleParameters } from './parameters';
import { sequenceOf } from './sequence';

const BITS = 32;
const CELLS = 2 ** BITS;

/** Sobol's sequence in the Gray-code order of Antonov and Saleev. */
export class Sobol implements Sampler {
  static readonly description =
    'A low-discrepancy sequence in base 2. Variables after the 1000th are drawn uniformly.';
  static readonly parameters = scrambleParameters;

  constructor(private readonly settings: ScrambleParameters) {}

  createSequence(dimension: number, random: Random): Sequence {
    const entries = JOE_KUO.split(',', dimension - 1);
    let directions = [Array.from({ length: BITS }, (_, k) => bit(k)), ...entries.map(directionsOf)];
    const cells = new Uint32Array(directions.length);
    if (this.settings.scramble) {
      directions = directions.map((numbers) => scrambled(numbers, random));
      for (let axis = 0; axis < cells.length; axis++) cells[axis] = random.integer(CELLS);
    }
    const padding = new Random(random.integer(CELLS));

    return sequenceOf(dimension, (index, axis) => {
      if (axis >= cells.length) return padding.uniform();
      // From one Gray code to the next, the bit changes that is the lowest set in the index.
      if (index > 0) cells[axis] ^= directions[axis][(31 - Math.clz32(index & -index)) & 31];
      return cells[axis] / CELLS;
    });
  }
}

/** The binary digit at `place` behind the point, counted from 0. */
function bit(place: number): number {
  return 1 << (BITS - 1 - place);
}

/** Continues the initial direction numbers by the recurrence of their polynomial. */
function directionsOf(entry: string): number[] {
  const [coefficients, ...initial] = entry.trim().split(' ').map(Number);
  const degree = initial.length;
  const directions = initial.map((number, k) => number << (BITS - 1 - k));
  for (let k = degree; k < BITS; k++) {
    let next = directions[k - degree] ^ (directions[k - degree] >>> degree);
    for (let lag = 1; lag < degree; lag++) {
      if ((coefficients >>> (degree - 1 - lag)) & 1) next ^= directions[k - lag];
    }
    directions.push(next);
  }
  return directions;
}

/** Matoušek's linear scrambling: each digit flips a random choice of the digits after it. */
function scrambled(directions: readonly number[], random: Random): number[] {
  const flips = directions.map((_, place) => bit(place) | random.integer(bit(place) >>> 0));
  return directions.map((direction) =>
    flips.reduce((sum, flip, place) => (direction & bit(place) ? sum ^ flip : sum), 0),
  );
}
