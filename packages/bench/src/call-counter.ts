import type { ProblemLabel } from './problem';

/** Heights above the minimum, five to a decade from 1e2 to 1e-8. */
export const TARGETS = Array.from({ length: 51 }, (_, k) => 10 ** ((10 - k) / 5));

/** A run counts as a success this near to the minimum, unless the user says otherwise. */
export const DEFAULT_PRECISION = 1e-8;

/** For a problem whose minimum has its own unit, as many targets span these shares of it. */
const USUAL_SHARES = [0.1, 1e-6] as const;

type Scale = Pick<ProblemLabel, 'minimum' | 'unit' | 'shares'>;

export function targetsOf({
  unit,
  shares: [first, last] = USUAL_SHARES,
}: Scale): readonly number[] {
  if (unit === undefined) return TARGETS;
  return TARGETS.map((_, k) => unit * first * (last / first) ** (k / (TARGETS.length - 1)));
}

/** Published minima have only so many digits, so with a unit the last target is the finest that counts. */
export function successHeightOf({ unit, shares = USUAL_SHARES }: Scale, precision: number): number {
  return unit === undefined ? precision : unit * Math.max(precision, shares[1]);
}

export interface Improvement {
  /** Counted from 1, across restarts. */
  readonly evaluation: number;
  readonly value: number;
}

/** What an optimizer did with one budget on one problem. */
export interface Trace {
  readonly evaluations: number;
  /** Infinity if no point was valid. */
  readonly best: number;
  readonly improvements: readonly Improvement[];
  /** The share of the global minima that it listed, where that is the score. */
  readonly peakRatio?: number;
}

/** Counts an objective's calls from outside, so that no optimizer is taken at its word. */
export class CallCounter {
  private evaluations = 0;
  private best = Infinity;
  private readonly improvements: Improvement[] = [];
  /** The heights that are still to be reached, the highest last. */
  private readonly ahead: number[];
  private readonly minimum: number | undefined;

  constructor(
    private readonly budget: number,
    scale: Scale,
    precision = DEFAULT_PRECISION,
  ) {
    this.minimum = scale.minimum;
    this.ahead = [...targetsOf(scale), successHeightOf(scale, precision)].sort((a, b) => a - b);
  }

  /** The evaluations that are left; none once every target is reached. */
  get remaining(): number {
    return this.ahead.length === 0 ? 0 : this.budget - this.evaluations;
  }

  get trace(): Trace {
    return { evaluations: this.evaluations, best: this.best, improvements: this.improvements };
  }

  isImprovedBy(value: number): boolean {
    return value < this.best;
  }

  /** Lets the count jump ahead, so that the next call is at least this one. Idle workers cost as much as busy ones. */
  skipTo(evaluation: number): void {
    this.evaluations = Math.min(Math.max(this.evaluations, evaluation - 1), this.budget);
  }

  /** Calls beyond the budget earn nothing. */
  record(value: number): void {
    if (this.remaining === 0) return;
    this.evaluations++;
    if (!this.isImprovedBy(value)) return;
    this.best = value;
    // Without a minimum the targets are not known yet, so any improvement may matter.
    if (this.minimum === undefined || this.passTargets(value - this.minimum))
      this.improvements.push({ evaluation: this.evaluations, value });
  }

  private passTargets(height: number): boolean {
    const { ahead } = this;
    const before = ahead.length;
    while (ahead.length > 0 && height <= ahead[ahead.length - 1]) ahead.pop();
    return ahead.length < before;
  }
}

/** The evaluations that it took to come within `height` of the minimum; Infinity if none did. */
export function evaluationsTo(height: number, minimum: number, { improvements }: Trace): number {
  return improvements.find(({ value }) => value - minimum <= height)?.evaluation ?? Infinity;
}
