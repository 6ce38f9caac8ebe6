import { clamp, distance, type Point, type Sample, type Search } from '@globalts/core';
import { differenced, roundingOf } from '@globalts/numerics';

/** The range of the spacing of forward differences, and the spacing before anything is known. */
export const [FINEST_SPACING, FIRST_SPACING, COARSEST_SPACING] = [1e-8, 1e-6, 1e-4];
/** Scatter counts as noise from this multiple of the rounding on. */
const LEAST_NOISE = 100;

/** The safeguard against rounding and noise: how far apart the points of a difference lie. */
export class Spacing {
  forward = FIRST_SPACING;
  /** The scatter of the values, and their size where it was measured. */
  private scatter = { noise: 0, level: 0 };

  /** The errors of central differences balance at a cube root, not at a square root. */
  get central(): number {
    return this.forward ** (2 / 3) / 5;
  }

  /** It is taken to shrink with the values. If it does not, it will be measured again. */
  noiseAt(value: number): number {
    const { noise, level } = this.scatter;
    const size = Math.abs(value);
    return size < level ? (noise * size) / level : noise;
  }

  /** Balances the errors of rounding and of truncation. */
  balance(value: number, curvature: number): void {
    const balanced = Math.sqrt(Math.max(roundingOf(value), this.noiseAt(value)) / curvature);
    this.forward = clamp(balanced, FINEST_SPACING, COARSEST_SPACING);
  }

  *measureNoise(from: Sample, towards: Point): Search<void> {
    const noise = yield* noiseBetween(from, towards);
    if (noise > LEAST_NOISE * roundingOf(from.value))
      this.scatter = { noise, level: Math.abs(from.value) };
  }
}

const NOISE_PROBES = 6;
const NOISE_SPACING = 1e-4;

/**
 * How far values scatter about a smooth curve, as those of a simulator or of a program that prints
 * few digits do. After Moré and Wild: fourth differences along a short line leave only the noise.
 */
function* noiseBetween({ point, value }: Sample, other: Point): Search<number> {
  const share = Math.min(1 / NOISE_PROBES, NOISE_SPACING / distance(point, other, 'max'));
  const probes = Array.from({ length: NOISE_PROBES }, (_, k) =>
    point.map((x, i) => x + (k + 1) * share * (other[i] - x)),
  );
  const column = differenced([value, ...((yield probes) as number[])], 4);
  // Differencing four times makes noise about eight times as large; this is three deviations.
  const noise = Math.hypot(...column) / 5;
  return noise < Infinity ? noise : 0;
}
