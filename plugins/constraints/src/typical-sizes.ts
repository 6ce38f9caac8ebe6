import type { Evaluation } from '@globalts/core';

/** Fewer points say nothing about typical sizes. */
const LEAST_SAMPLE = 3;

export interface TypicalSizes {
  /** The spread of the objective over the box. */
  readonly objectiveScale: number;
  /** What turns each violation into the objective's units. */
  readonly factors: readonly number[] | undefined;
  readonly tolerances: number | readonly number[];
}

/** Measures the objective and the constraints on a sample of the box. */
export function typicalSizesOf(sample: readonly Evaluation[], tolerance: number): TypicalSizes {
  const sound = sample.filter(({ objective }) => objective < Infinity);
  if (sound.length < LEAST_SAMPLE)
    return { objectiveScale: 1, factors: undefined, tolerances: tolerance };

  const values = sound.map(({ objective }) => objective).sort((a, b) => a - b);
  const objectiveScale = typicalSize(values.map((value) => value - values[values.length >> 1]));
  const levels = sound.map(({ inequalities, equalities }) => [...inequalities, ...equalities]);
  return {
    objectiveScale,
    factors: levels[0].map((_, i) => objectiveScale / typicalSize(levels.map((row) => row[i]))),
    tolerances: sound[0].equalities.map((_, i) => {
      const seen = magnitudes(sound.map(({ equalities }) => equalities[i]));
      // An equality that spans many decades may be met far below its typical size.
      const least = seen.length > 0 ? seen.length * seen[0] : 1;
      return tolerance * Math.min(typicalSize(seen), least, 1);
    }),
  };
}

/** Those that are neither 0 nor infinite, the smallest first. */
function magnitudes(numbers: readonly number[]): number[] {
  return numbers
    .map(Math.abs)
    .filter((size) => size > 0 && size < Infinity)
    .sort((a, b) => a - b);
}

function typicalSize(numbers: readonly number[]): number {
  const sizes = magnitudes(numbers);
  return sizes.at(sizes.length >> 1) ?? 1;
}
