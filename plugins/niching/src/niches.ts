import { distance, type Sample } from '@globalts/core';

/** Where a search ended. */
export interface Niche extends Sample {
  /** The distance to the nearest lower niche. A large one shows a funnel of its own (Preuss). */
  isolation: number;
  /** Evaluations that went into deepening it since it last fell notably. */
  spent: number;
  /** The attempts since then. */
  failures: number;
  /** The way of deepening that led to it. */
  perturbation: Perturbation | undefined;
}

export interface Perturbation {
  readonly move: 'evolve' | 'hop' | 'leap' | 'trend';
  /** How far it led. */
  readonly length: number;
}

/** Beyond the first number the least promising are forgotten, and beyond the second also some of the best. */
const [MOST_NICHES, MOST_IN_ALL] = [400, 1500];
const SAME = 1e-4;
/** Values that differ by less than this share of the function's range are as good as each other. */
const TIE = 1e-9;
/** A level that was reached in several places is unlikely to be beaten. */
const PROMISE_OF_TIES = 1e-3;
/** Evaluations for each variable that a new niche counts as having had. */
const FIRST_COST = 400;
const MOST_RIVALS = 40;

/** The ends of searches, and which of them most deserves to be searched around. */
export class Niches {
  /** Lowest first. */
  all: Niche[] = [];
  /** A value that an arbitrary point has. */
  typicalValue = NaN;

  constructor(private readonly diameter: number) {}

  get level(): number {
    return this.all.at(0)?.value ?? Infinity;
  }

  /** How far above the best a value is, as a share of the function's range. */
  heightOf(value: number): number {
    return value <= this.level ? 0 : (value - this.level) / this.range;
  }

  /** The highest value that is as good as the best. */
  get ceiling(): number {
    return this.level + TIE * this.range;
  }

  private get range(): number {
    return Math.max(this.typicalValue - this.level || 0, 1e-5 * Math.abs(this.level));
  }

  /** Those that are as low as the best. */
  get global(): Niche[] {
    const count = this.all.findIndex(({ value }) => this.heightOf(value) > TIE);
    return this.all.slice(0, count < 0 ? undefined : count);
  }

  isGlobal({ value }: Sample): boolean {
    return this.heightOf(value) <= TIE;
  }

  /** Nothing if a niche that is as low is known there. */
  add({ point, value }: Sample): Niche | undefined {
    const gaps = this.all.map((other) => distance(other.point, point, 'euclidean'));
    if (this.all.some((other, k) => gaps[k] < SAME && other.value <= value)) return undefined;
    const niche = {
      point,
      value,
      isolation: this.diameter,
      spent: 0,
      failures: 0,
      perturbation: undefined,
    };
    this.all.forEach((other, k) => {
      if (other.value <= value) niche.isolation = Math.min(niche.isolation, gaps[k]);
      else other.isolation = Math.min(other.isolation, gaps[k]);
      if (gaps[k] < SAME) Object.assign(niche, { spent: other.spent, failures: other.failures });
    });
    this.all = this.all.filter((_, k) => gaps[k] >= SAME);
    const place = this.all.findIndex((other) => other.value > value);
    this.all.splice(place < 0 ? this.all.length : place, 0, niche);
    if (this.all.length > Math.min(MOST_NICHES + this.global.length, MOST_IN_ALL + 100))
      this.forget();
    return niche;
  }

  /** Nearest first. */
  near({ point }: Pick<Sample, 'point'>, count: number, among = this.all): Niche[] {
    return among
      .map((niche) => ({ niche, gap: distance(niche.point, point, 'euclidean') }))
      .sort((a, b) => a.gap - b.gap)
      .slice(0, count)
      .map(({ niche }) => niche);
  }

  mostPromising(): Niche | undefined {
    const promises = this.promises();
    return this.all.at(promises.indexOf(Math.max(...promises)));
  }

  /** A niche is promising if it is isolated, if few lower ones are as isolated, and if little was spent on it. */
  private promises(): number[] {
    const { length: ties } = this.global;
    const widest: number[] = [];
    return this.all.map(({ isolation, spent, point }, k) => {
      const cost = spent + FIRST_COST * point.length;
      if (k < ties && ties > 1) return PROMISE_OF_TIES / (ties * cost);
      let rivals = 0;
      while (rivals < widest.length && widest[rivals] > 0.7 * isolation) rivals++;
      if (rivals < MOST_RIVALS)
        widest.splice(widest.findLastIndex((each) => each > isolation) + 1, 0, isolation);
      return (isolation / this.diameter) ** 2.3 / ((1 + rivals) ** 0.6 * cost);
    });
  }

  private forget(): void {
    const promises = this.promises();
    const least = promises.toSorted((a, b) => a - b)[MOST_NICHES >> 2];
    this.all = this.all
      // One that has had much is remembered, or it would be found and tried again.
      .filter(
        (niche, k) =>
          promises[k] > least ||
          this.isGlobal(niche) ||
          niche.spent > 2 * FIRST_COST * niche.point.length,
      )
      .slice(0, MOST_IN_ALL);
  }
}
