import { clamp } from '../geometry/point';
import { levelsOf } from './levels';
import { round, unitAt, type Rounding } from './rounding';
import { REACH_OF_INFINITY, Stretch } from './stretch';
import { isDiscrete, type VariableKind } from './variables';

/** A free variable, and its way to and from [-1, 1]. */
export interface Axis {
  readonly position: number;
  readonly scaledStart: number;
  /** Whether its values lie so far apart that a search must step from one to the next. */
  readonly isDiscrete: boolean;
  /** Whether its range is so huge that it is spread unevenly. */
  readonly isStretched?: boolean;
  /** How many values it can take. */
  readonly levels: number;
  /** Present if `unscale` is just middle + halfWidth · scaled, within the bounds. */
  readonly line?: readonly [middle: number, halfWidth: number, min: number, max: number];
  scale(x: number): number;
  /** As `scale`, and sees that `unscale` gives exactly this value back. */
  pin(x: number): number;
  /** NaN for NaN. */
  unscale(scaled: number): number;
  /** The scaled place of the value that lies `offset` levels further, within the bounds. */
  shift(scaled: number, offset: number): number;
}

export function axisFor(
  position: number,
  min: number,
  max: number,
  kind: VariableKind | undefined,
  start: number,
  rounding?: Rounding,
): Axis {
  const levels = kind && levelsOf(kind, min);
  const scaling = { integer: isDiscrete(kind), log: kind?.log };
  if (rounding) return roundedAxis(new RangeAxis(position, min, max, scaling, start), rounding);
  if (!levels) return new RangeAxis(position, min, max, scaling, start);

  // On a log scale the index is counted in steps from 0, so that it grows as the value does.
  const offset = kind.log && kind.step ? Math.max(Math.round(min / kind.step), 1) : 0;
  const indexOf = (x: number) => (Number.isFinite(x) ? levels.indexOf(x) + offset : x);
  const indices = new RangeAxis(position, indexOf(min), indexOf(max), scaling, indexOf(start));
  return {
    position,
    scaledStart: indices.scaledStart,
    isDiscrete: true,
    levels: indices.levels,
    scale: (x) => indices.scale(indexOf(x)),
    pin: (x) => indices.scale(indexOf(x)),
    unscale: (scaled) =>
      Number.isNaN(scaled)
        ? NaN
        : clamp(levels.valueAt(indices.unscale(scaled) - offset), min, max),
    shift: (scaled, count) => indices.shift(scaled, count),
  };
}

/** Differences survive a rounding that is finer than this share of the range. */
const FINEST_GRID = 1e-9;

function roundedAxis(range: RangeAxis, rounding: Rounding): Axis {
  const [min, max] = [range.unscale(-1), range.unscale(1)];
  const unscale = (scaled: number) => {
    const x = range.unscale(scaled);
    return range.isPinned(scaled) ? x : clamp(round(x, rounding), min, max);
  };
  const widestUnit = Math.max(unitAt(min, rounding), unitAt(max, rounding));
  const isDiscrete = max - min > 1e100 || widestUnit > FINEST_GRID * (max - min);
  const isCounted = isDiscrete && 'decimals' in rounding;
  return {
    position: range.position,
    scaledStart: range.scaledStart,
    isDiscrete,
    levels: isCounted ? Math.round((max - min) / widestUnit) + 1 : Infinity,
    scale: (x) => range.scale(x),
    pin: (x) => (round(x, rounding) === x ? range.scale(x) : range.pin(x)),
    unscale,
    shift(scaled, count) {
      const x = unscale(scaled);
      const unit = Math.max(unitAt(x, rounding), min * max > 0 ? 0 : widestUnit / 1000);
      return range.scale(clamp(round(clamp(x + count * unit, min, max), rounding), min, max));
    },
  };
}

class RangeAxis implements Axis {
  private readonly isInteger: boolean;
  private readonly isLog: boolean;
  private readonly middle: number;
  private readonly halfWidth: number;
  private readonly min: number;
  private readonly max: number;
  private pinned: Map<number, number> | undefined = undefined;
  private readonly stretch: Stretch | undefined;
  readonly scaledStart: number;
  readonly levels: number;

  /** Scaling rounds, so the start keeps both of its forms and is evaluated exactly as given. */
  constructor(
    readonly position: number,
    min: number,
    max: number,
    kind: Pick<VariableKind, 'integer' | 'log'>,
    private readonly start: number,
  ) {
    this.isInteger = kind.integer ?? false;
    this.isLog = kind.log ?? false;
    const size = this.isLog ? start : Math.max(Math.abs(start), 1);
    const reach = Math.min(REACH_OF_INFINITY * size, Number.MAX_VALUE);
    this.min = min === -Infinity ? -reach : min;
    this.max = max === Infinity ? reach : max;
    // The first and the last whole number get as wide a share as the others.
    const margin = this.isInteger ? 0.5 : 0;
    const [lower, upper] = [this.min - margin, this.max + margin].map((end) =>
      this.isLog ? Math.log(end) : end,
    );
    // Halving first keeps the widest boxes from overflowing.
    this.middle = lower / 2 + upper / 2;
    this.halfWidth = upper / 2 - lower / 2;
    this.stretch = this.isLog ? undefined : Stretch.between(lower, upper, start);
    this.scaledStart = this.scale(start);
    this.levels = this.isInteger ? max - min + 1 : Infinity;
  }

  get isDiscrete(): boolean {
    return this.isInteger;
  }

  get isStretched(): boolean {
    return this.stretch !== undefined && !this.isInteger;
  }

  isPinned(scaled: number): boolean {
    return this.pinned?.has(scaled) ?? false;
  }

  get line(): Axis['line'] {
    const isPlain = !this.isInteger && !this.isLog && !this.stretch && !this.pinned;
    return isPlain && Number.isNaN(this.start)
      ? [this.middle, this.halfWidth, this.min, this.max]
      : undefined;
  }

  scale(x: number): number {
    if (!this.isInteger && (x === this.min || x === this.max)) return x === this.min ? -1 : 1;
    if (this.stretch) return this.stretch.scale(x);
    return clamp(((this.isLog ? Math.log(x) : x) - this.middle) / this.halfWidth, -1, 1);
  }

  pin(x: number): number {
    // Neighbouring numbers may be scaled to one, so a place that is taken is passed over.
    for (let scaled = this.scale(x); ; scaled -= Math.sign(scaled || -1) * Number.EPSILON) {
      const isTaken =
        scaled === this.scaledStart || Math.abs(scaled) === 1 || this.pinned?.has(scaled);
      if (isTaken && this.unscale(scaled) !== x) continue;
      (this.pinned ??= new Map()).set(scaled, x);
      return scaled;
    }
  }

  unscale(scaled: number): number {
    if (scaled === this.scaledStart) return this.start;
    if (this.pinned?.has(scaled)) return this.pinned.get(scaled) ?? NaN;
    if (scaled <= -1) return this.min;
    if (scaled >= 1) return this.max;
    let x = this.stretch ? this.stretch.unscale(scaled) : this.middle + this.halfWidth * scaled;
    if (this.isLog) x = Math.exp(x);
    if (this.isInteger) x = Math.round(x) + 0;
    return clamp(x, this.min, this.max);
  }

  shift(scaled: number, offset: number): number {
    return this.scale(clamp(this.unscale(scaled) + offset, this.min, this.max));
  }
}
