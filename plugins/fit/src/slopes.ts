import { clamp, type Evaluation, type Run } from '@globalts/core';
import { addScaled, norm, quotientsOf } from '@globalts/numerics';
import { Variable } from './neighbours';

/** How the answers change with one variable, for each of the user's units. */
export interface Slope {
  readonly variable: Variable;
  readonly residuals: Float64Array;
  readonly levels: Float64Array;
  /** The relative error of `residuals`, as far as it can be told. Infinity if the difference was far too narrow or too wide. */
  readonly error: number;
  /** The length that rounding in the model gives to the residuals, if it shows. */
  readonly noise: number;
}

/** The first difference spans this share of the variable's value. */
const FIRST_SPACING = 1e-5;
/** Later ones are as wide as changes the residuals by this share of their length, or by this share of the model's terms. */
const [RESPONSE, LEAST_RESPONSE] = [0.02, 1e-10];
/** Without the evaluations to test for rounding, they begin so much wider. */
const [ROUNDS_FOR_TEST, UNTESTED] = [5, 5];
/** A response within this factor of the aim will do. */
const NEAR = 5;
/** Where the two sides disagree by more than this, the values may be rounded or noisy. */
const ROUGH = 3e-3;
const ONE_SIDED = 1e-5;
/** Under rounding the sides need agree no better. */
const FINE_ENOUGH = 0.04;
const WIDENING = 30;
/** Where nothing responds, the next difference spans at least this share of the variable's value. */
const VISIBLE_SPACING = 3e-4;

export const residualsOf = ({ residuals, plainResiduals = residuals }: Evaluation) =>
  plainResiduals;

function numbersOf(evaluation: Evaluation): Float64Array {
  return new Float64Array(
    residualsOf(evaluation).concat(evaluation.inequalities, evaluation.equalities),
  );
}

/**
 * Differences along the axes, with up to `rounds` evaluations for each. Their width follows from how
 * fast the residuals respond, and not from the size of a variable or of its range. Nothing for an
 * axis whose neighbours failed.
 */
export async function slopesAt(
  run: Run,
  center: Evaluation,
  axes: readonly number[],
  rounds: number,
): Promise<(Slope | undefined)[]> {
  const lines = axes.map(
    (axis) => new Line(run, center, new Variable(run, center.point, axis), rounds),
  );
  const firsts = await Promise.all(
    lines.map((line) => line.difference(FIRST_SPACING * line.variable.size, 1)),
  );
  // The model's terms are as large as this, so their last digits are rounding.
  const terms = Math.hypot(
    ...firsts.map((first) => (first ? first.steepness * first.variable.value : 0)),
  );
  const aim = Math.max(
    (rounds < ROUNDS_FOR_TEST ? UNTESTED : 1) *
      RESPONSE *
      norm(new Float64Array(residualsOf(center))),
    LEAST_RESPONSE * terms,
  );
  return Promise.all(lines.map((line, k) => line.refine(firsts[k], aim, Number.EPSILON * terms)));
}

interface Difference extends Omit<Slope, 'error' | 'noise'> {
  readonly spacing: number;
  /** The length of `residuals`. */
  readonly steepness: number;
  /** By what share its two sides differ; NaN if it has one. */
  readonly disagreement: number;
}

class Line {
  constructor(
    private readonly run: Run,
    private readonly center: Evaluation,
    readonly variable: Variable,
    private left: number,
  ) {}

  /** Next to a bound, both of two points lie on one side. */
  async difference(wanted: number, count: 1 | 2): Promise<Difference | undefined> {
    const { run, center, variable } = this;
    const { below, above, inward, value } = variable;
    const spacing = Math.min(Math.max(wanted, variable.resolution), (below + above) / 4);
    const offsets = [inward, spacing <= Math.min(below, above) ? -inward : 2 * inward].slice(
      0,
      count,
    );
    this.left -= count;
    const points = offsets.map((offset) => variable.shifted(offset * spacing));
    const chords = (await run.evaluate(points)).flatMap((side) => {
      const width = variable.valueIn(side.point) - value;
      const isSound = side.objective < Infinity && width !== 0;
      return isSound
        ? { width, slopes: quotientsOf(numbersOf(center), numbersOf(side), width) }
        : [];
    });
    if (chords.length === 0) return undefined;

    const [first, second = first] = chords;
    const { length } = center.residuals;
    const gap = first.slopes.map((slope, k) => slope - second.slopes[k]);
    // The slope of the parabola through the three points.
    const slopes = first.slopes.slice();
    if (second.width !== first.width)
      addScaled(slopes, first.width / (second.width - first.width), gap);
    const residuals = slopes.slice(0, length);
    const steepness = norm(residuals);
    const disagreement =
      second === first ? NaN : steepness > 0 ? norm(gap.subarray(0, length)) / steepness : 2;
    return { variable, residuals, levels: slopes.slice(length), spacing, steepness, disagreement };
  }

  /** `rounding` is the least noise that the residuals can have. */
  async refine(
    first: Difference | undefined,
    aim: number,
    rounding: number,
  ): Promise<Slope | undefined> {
    if (!first) {
      const other =
        this.left >= 2 && (await this.difference(FIRST_SPACING * this.variable.size, 2));
      return other ? this.refine(other, aim, rounding) : undefined;
    }
    const spacingAfter = ({ spacing, steepness }: Difference) =>
      steepness > 0 && aim > 0
        ? clamp(aim / steepness, spacing / 1e6, spacing * 1e6)
        : Math.max(WIDENING * spacing, VISIBLE_SPACING * this.variable.size);
    const isNear = (each: Difference) =>
      Math.abs(Math.log(spacingAfter(each) / each.spacing)) < Math.log(NEAR);

    // A response that has levelled off, or is lost in rounding, only shows in which direction to go.
    let last = first;
    const kept = Math.min(this.left - 2, 6);
    while (this.left > Math.max(kept, 4) && !isNear(last)) {
      const next = await this.difference(spacingAfter(last), 1);
      if (!next) break;
      last = next;
    }
    if (this.left === 1) last = (await this.difference(spacingAfter(last), 1)) ?? last;
    const central = this.left >= 2 ? await this.difference(spacingAfter(last), 2) : undefined;
    if (!central || Number.isNaN(central.disagreement)) {
      const { steepness, spacing } = central ?? last;
      const isBlind = steepness === 0 && spacing < VISIBLE_SPACING * this.variable.size;
      const isTooWide =
        steepness * spacing > NEAR * NEAR * aim && spacing > this.variable.resolution;
      const error =
        isBlind || isTooWide
          ? Infinity
          : Math.max(ONE_SIDED, steepness && rounding / (steepness * spacing));
      return { ...(central ?? last), error, noise: 0 };
    }

    return this.widen(central, rounding);
  }

  /** Curvature parts the two sides more as the difference widens, and rounding less (Moré and Wild). */
  private async widen(first: Difference, rounding: number): Promise<Slope> {
    let [chosen, noise] = [first, 0];
    // Curvature cancels between the sides. Noise does not.
    const errorOf = ({ disagreement, steepness, spacing }: Difference) =>
      Math.max(
        noise > 1e3 * rounding ? 0 : disagreement ** 2,
        Math.max(noise, rounding) / (steepness * spacing) || 0,
      );
    if (this.left < 2) {
      const error = first.disagreement > ROUGH ? first.disagreement / 3 : errorOf(first);
      return { ...first, error, noise };
    }
    // Where the sides all but agree, the model may be linear, and no width too great.
    const factorAfter = ({ disagreement }: Difference) =>
      disagreement < ONE_SIDED ? WIDENING ** 2 : Math.min(disagreement / FINE_ENOUGH, WIDENING);
    for (let factor = WIDENING; this.left >= 2 && factor > 2; factor = factorAfter(chosen)) {
      const wide = await this.difference(factor * chosen.spacing, 2);
      if (!wide || Number.isNaN(wide.disagreement)) break;
      const isRounded = chosen.disagreement > 1 || wide.disagreement < chosen.disagreement;
      const noiseOf = (each: Difference) =>
        (each.disagreement * each.steepness * each.spacing) / Math.sqrt(6);
      // A narrow difference meets too few steps of the rounding to show their size.
      if (isRounded) noise = noiseOf(chosen.disagreement > 1 ? wide : chosen);
      if (!isRounded && (noise > 1e3 * rounding || errorOf(wide) >= errorOf(chosen))) break;
      chosen = wide;
    }
    return { ...chosen, error: chosen.steepness > 0 ? errorOf(chosen) : 0, noise };
  }
}
