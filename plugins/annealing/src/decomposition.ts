import type { Box, Point, Random } from '@globalts/core';

/**
 * Every string of `length` bits once, one at a time, since there may be 2⁵⁰⁰ of them. They are
 * counted through with a random odd stride: the first k bits take all their values in any 2ᵏ
 * strings in a row, and the later ones vary from the start.
 */
function* bitStrings(length: number, random: Random): Generator<number[], void> {
  const randomBits = () => Array.from({ length }, () => random.integer(2));
  const bits = randomBits();
  const stride = randomBits().fill(1, 0, 1);
  for (let count = 0; count < 2 ** length; count++) {
    yield bits;
    for (let i = 0, carry = 0; i < length; i++) {
      const sum = bits[i] + stride[i] + carry;
      bits[i] = sum & 1;
      carry = sum >> 1;
    }
  }
}

/** The homogeneous decomposition: every side is halved `halvings` times (m of equation 6). */
export function* grid(box: Box, halvings: number, random: Random): Generator<Box, void> {
  const dimension = box.lower.length;
  for (const bits of bitStrings(halvings * dimension, random)) {
    const lower = box.lower.slice();
    const upper = box.upper.slice();
    bits.forEach((bit, i) => {
      const axis = i % dimension;
      (bit ? lower : upper)[axis] = (lower[axis] + upper[axis]) / 2;
    });
    yield { lower, upper };
  }
}

/** The heterogeneous decomposition: the parts that meet at `cut`, if no side is below `minWidth`. */
export function* orthants(
  box: Box,
  cut: Point,
  minWidth: number,
  random: Random,
): Generator<Box, void> {
  const sides = cut.map((x, axis) =>
    [
      [box.lower[axis], x],
      [x, box.upper[axis]],
    ].filter(([from, to]) => to - from >= minWidth),
  );
  if (sides.some(({ length }) => length === 0)) return;
  for (const bits of bitStrings(sides.filter(({ length }) => length === 2).length, random)) {
    let used = 0;
    const chosen = sides.map((options) => options[options.length === 2 ? bits[used++] : 0]);
    yield { lower: chosen.map(([from]) => from), upper: chosen.map(([, to]) => to) };
  }
}
