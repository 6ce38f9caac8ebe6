import { clamp, type Evaluation, type Search, type SearchContext } from '@globalts/core';
import { norm, type Jacobian, type Reader } from '@globalts/numerics';
import { jacobianWithin, scatterAt } from '../stencil';

/** A difference that changes the residuals by more than the first share of their length is made again, for the second. */
const [TOO_WIDE, RESPONSE] = [0.05, 1e-4];
/** Under noise, a difference aims at this many times the noise, to within this factor. */
const [ABOVE_NOISE, NEAR] = [40, 4];
const WIDEST = 0.03;
const MOST_RETRIES = 3;
/** The residuals count as no shorter than this share of those at the start. */
const LEAST_LENGTH = 1e-3;

export const read: Reader = ({ objective, residuals }) =>
  objective < Infinity ? new Float64Array(residuals) : undefined;

/** Measures the Jacobian of the residuals, over distances that suit how fast they respond. */
export class Slopes {
  /** The length of the rounding or noise in the residuals, once it has been measured. */
  noise = 0;
  /** For each variable, the spacing that its response has called for. */
  private readonly fitted: (number | undefined)[] = [];

  constructor(
    private readonly firstValue: number,
    private readonly context: SearchContext,
  ) {}

  /** `moved` is the length of the way from the last measurement. */
  *at(center: Evaluation, moved: number): Search<Jacobian> {
    const { context, fitted, noise } = this;
    const { lower, upper } = context.box;
    const rooms = center.point.map((x, i) =>
      Math.min(x - lower[i], upper[i] - x, Math.max(Math.abs(x), 1)),
    );
    // The spacing follows the steps, and the distance from a bound.
    let spacings = rooms.map((room, i) => {
      const finest = room < 1e-12 ? 1e-8 : Math.max(1e-7 * room, 1e-12);
      const usual = clamp(
        Math.min(1e-5 * (moved || 1), 1e-6 * room),
        finest,
        Math.max(1e-6, finest),
      );
      return noise > 0
        ? (fitted[i] ?? Math.min(Math.sqrt(noise / Math.sqrt(this.firstValue)), WIDEST))
        : Math.min(usual, fitted[i] ?? usual);
    });
    const length = Math.max(Math.sqrt(center.objective), LEAST_LENGTH * Math.sqrt(this.firstValue));
    const jacobian = yield* jacobianWithin(center, read, { spacings }, context);

    for (let retry = 0; retry < MOST_RETRIES; retry++) {
      spacings = spacings.map((spacing, i) => {
        if (spacing === 0 || context.integerAxes.includes(i)) return 0;
        const response = norm(jacobian.columns[i]) * spacing;
        const aim = noise > 0 ? ABOVE_NOISE * noise : RESPONSE * length;
        const isOff =
          noise > 0 ? response > NEAR * aim || NEAR * response < aim : response > TOO_WIDE * length;
        const finest = 1e-11 * rooms[i] + 1e-15;
        const wanted = clamp(
          (spacing * aim) / Math.max(response, noise / 10),
          finest,
          WIDEST * Math.max(rooms[i], 1),
        );
        if (!isOff || Math.abs(Math.log(wanted / spacing)) < Math.log(NEAR)) return 0;
        return (fitted[i] = wanted);
      });
      if (spacings.every((spacing) => spacing === 0)) break;
      const again = yield* jacobianWithin(center, read, { spacings }, context);
      again.offsets.forEach(
        (offset, i) => offset !== 0 && (jacobian.columns[i] = again.columns[i]),
      );
    }
    return jacobian;
  }

  /** Returns whether the residuals scatter so much that wider differences are worth another try. */
  *measureNoise(center: Evaluation): Search<boolean> {
    const narrowest = Math.min(...this.fitted.filter((spacing) => spacing !== undefined));
    const scatter = yield* scatterAt(center, read, this.context, 100 * narrowest);
    const noise = scatter ? norm(scatter) : 0;
    if (!(noise > 1e-13 * Math.sqrt(this.firstValue))) return false;
    this.noise = noise;
    return true;
  }
}
