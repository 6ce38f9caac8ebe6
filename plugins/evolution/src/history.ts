const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];

/** The lowest and the median value of the latest generations, from which an evolution's end is judged. */
export class History {
  private lows: number[] = [];
  private medians: number[] = [];
  private generations = 0;
  firstMedian = Infinity;
  private readonly window: number;
  private readonly patience: number;

  /** `pace` is the number of variables over the population: small generations make slow progress. */
  constructor(pace: number) {
    this.window = Math.ceil(5 + 10 * pace);
    this.patience = 2 * Math.ceil(20 + 30 * pace);
  }

  add(low: number, middle: number): void {
    this.generations++;
    if (this.firstMedian === Infinity) this.firstMedian = middle;
    this.lows.push(low);
    this.medians.push(middle);
    if (this.lows.length > 2 * this.patience) {
      this.lows = this.lows.slice(-this.patience);
      this.medians = this.medians.slice(-this.patience);
    }
  }

  /** How far apart the recent values are; Infinity while there are too few. */
  get range(): number {
    const { lows, medians, window } = this;
    if (lows.length < window) return Infinity;
    const recent = lows.slice(-window);
    return Math.max(...recent, medians[medians.length - 1]) - Math.min(...recent);
  }

  /** How far the values have fallen to the given one. */
  descentTo(value: number): number {
    return this.firstMedian - value;
  }

  /** Whether neither series has fallen for a long while, as happens in noise. */
  get hasStagnated(): boolean {
    const { patience } = this;
    if (this.lows.length < patience || this.generations % 5 !== 0) return false;
    const span = Math.ceil(patience / 4);
    return [this.lows, this.medians].every(
      (series) => median(series.slice(-span)) >= median(series.slice(-patience, span - patience)),
    );
  }
}
