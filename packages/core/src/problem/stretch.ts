// People type a huge bound to mean none. Spread evenly over such a range, no sample and no step
// would come near the start. So around the start the scale is even, and beyond it logarithmic.

/** A bound is huge from this many times the size of the start on, or than 1 if that is more. */
const HUGE = 1e5;
/** Beside a larger start no bound is far, and the arithmetic here would overflow. */
const LARGEST_START = Number.MAX_VALUE / HUGE;
/** An infinite bound is searched up to this many times that size. */
export const REACH_OF_INFINITY = 1e15;
/** The even half of each side spans this many times the size of the start. */
const EVEN_SIZES = 4;
/** The logarithmic half spans so many powers of e. Any more are squeezed into its very end. */
const ROOMY_POWERS = 25;

export function isHuge(min: number, max: number, start: number): boolean {
  return (
    Math.max(max - start, start - min) / HUGE >= Math.max(Math.abs(start), 1) &&
    Math.abs(start) < LARGEST_START
  );
}

/** The way from the start to one bound. */
class Side {
  /** From 0 to 1. A near bound takes only a part of the even half. */
  readonly length: number;
  private readonly powers: number;

  constructor(
    distance: number,
    private readonly slope: number,
  ) {
    this.length = Math.min(distance / slope, 1);
    this.powers = Math.max(Math.log(distance) - Math.log(slope), 0);
  }

  offsetAt(along: number): number {
    const { slope, powers } = this;
    const tail = Math.max(2 * along - 1, 0);
    const exponent =
      Math.min(powers, ROOMY_POWERS) * tail ** 3 + Math.max(powers - ROOMY_POWERS, 0) * tail ** 60;
    return slope * along + (exponent > 0 ? Math.exp(exponent + Math.log(slope)) - slope : 0);
  }
}

/** Maps [-1, 1] onto a range with a huge end. */
export class Stretch {
  private readonly below: Side;
  private readonly above: Side;
  private readonly halfLength: number;
  private readonly origin: number;

  /** Nothing unless an end is huge. */
  static between(min: number, max: number, start: number): Stretch | undefined {
    return isHuge(min, max, start) ? new Stretch(min, max, start) : undefined;
  }

  private constructor(
    min: number,
    max: number,
    private readonly start: number,
  ) {
    const slope = 2 * EVEN_SIZES * (Math.abs(start) || 1);
    const sideTo = (end: number) =>
      new Side(Math.min(Math.abs(end - start), Number.MAX_VALUE), slope);
    [this.below, this.above] = [sideTo(min), sideTo(max)];
    this.halfLength = (this.below.length + this.above.length) / 2;
    this.origin = this.below.length / this.halfLength - 1;
  }

  unscale(scaled: number): number {
    const along = (scaled - this.origin) * this.halfLength;
    return this.start + (along < 0 ? -this.below.offsetAt(-along) : this.above.offsetAt(along));
  }

  /** By bisection, since few points ever go this way. */
  scale(x: number): number {
    if (x === this.start) return this.origin;
    let [low, high] = [-1, 1];
    for (let round = 0; round < 64; round++) {
      const middle = (low + high) / 2;
      if (this.unscale(middle) < x) low = middle;
      else high = middle;
    }
    return high;
  }
}
