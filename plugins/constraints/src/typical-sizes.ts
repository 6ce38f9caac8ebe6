import { normalize, type Evaluation } from '@globalts/core';

/** Fewer points say nothing about typical sizes. */
export const LEAST_SAMPLE = 3;
const ROUNDING = 1e-14;

export interface TypicalSizes {
  /** The spread of the objective over the box. */
  readonly objectiveScale: number;
  /** What turns each violation into the objective's units. */
  readonly factors: readonly number[] | undefined;
  readonly tolerances: number | readonly number[];
  readonly slacks?: readonly number[];
}

/** Measures the objective and the constraints on a sample of the box. */
export function typicalSizesOf(sample: readonly Evaluation[], tolerance: number): TypicalSizes {
  // Constraints have their sizes also where the objective fails.
  const sound = sample.filter(({ violation }) => violation < Infinity);
  if (sound.length < LEAST_SAMPLE)
    return { objectiveScale: 1, factors: undefined, tolerances: tolerance };

  const values = sound
    .map(({ objective }) => objective)
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const objectiveScale = typicalSize(values.map((value) => value - values[values.length >> 1]));
  const levels = sound.map(({ inequalities, equalities }) => [...inequalities, ...equalities]);
  const opposed = opposedIn(sound);
  const toleranceOf = (read: (evaluation: Evaluation) => number) => {
    const seen = magnitudes(sound.map(read));
    // An equality that spans many decades may be met far below its typical size.
    const least = seen.length > 0 ? seen.length * seen[0] : 1;
    return tolerance * Math.min(typicalSize(seen), least, 1);
  };
  return {
    objectiveScale,
    factors: levels[0].map((_, i) => objectiveScale / typicalSize(levels.map((row) => row[i]))),
    tolerances: sound[0].equalities.map((_, i) => toleranceOf(({ equalities }) => equalities[i])),
    ...(opposed.size > 0 && {
      slacks: sound[0].inequalities.map((_, i) =>
        opposed.has(i) ? toleranceOf(({ inequalities }) => inequalities[i]) : 0,
      ),
    }),
  };
}

/** Whether a few points leave the size of an equality in doubt, which they do unless it is large. */
export function needsLargerSample(sample: readonly Evaluation[]): boolean {
  const sound = sample.filter(({ violation }) => violation < Infinity);
  const opposed = opposedIn(sound);
  const isSmall = (level: number) => Math.abs(level) < 1e-2;
  return (
    sound.length < LEAST_SAMPLE ||
    sound.some(
      ({ inequalities, equalities }) =>
        equalities.some(isSmall) ||
        inequalities.some((level, i) => opposed.has(i) && isSmall(level)),
    )
  );
}

/** The inequalities that are a negative multiple of another, to within rounding, at every point. */
function opposedIn(sample: readonly Evaluation[]): Set<number> {
  const directions = (sample.at(0)?.inequalities ?? []).flatMap((_, index) => {
    const levels = sample.map(({ inequalities }) => inequalities[index]);
    // One that only says yes or no would agree with another by chance.
    const isVaried = new Set(levels).size >= LEAST_SAMPLE;
    return isVaried && normalize(levels) < Infinity ? { index, levels } : [];
  });
  directions.sort((a, b) => Math.abs(a.levels[0]) - Math.abs(b.levels[0]));
  const opposed = new Set<number>();
  directions.forEach((first, k) => {
    for (const second of directions.slice(k + 1, k + 10)) {
      if (first.levels.every((level, i) => Math.abs(level + second.levels[i]) <= ROUNDING))
        opposed.add(first.index).add(second.index);
    }
  });
  return opposed;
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
