import type { Point, Run, Sample } from '@globalts/core';
import { InFlight } from '@globalts/toolkit';

export interface Schedule {
  readonly width: number;
  /** Whether values are taken in the order of their points, or as they arrive. */
  readonly ordered: boolean;
}

/** The way from the algorithm to the run, which asks for no point that the run's history holds. */
export class Evaluations {
  /** Points in a row that needed no evaluation. */
  repeats = 0;
  /** Points that have been sent and not answered, those that nobody waits for any more too. */
  private readonly underWay = new Map<Point, Promise<Sample>>();

  constructor(
    private readonly run: Run,
    private readonly reusesValues: boolean,
    private readonly onSample?: (sample: Sample) => void,
  ) {}

  get inFlight(): number {
    return this.underWay.size;
  }

  /** Only the very same point is a hit. A near one would let speculation change the path. */
  of(point: Point): Promise<Sample> {
    const known = this.reusesValues ? this.lookUp(point) : undefined;
    this.repeats = known ? this.repeats + 1 : 0;
    return known ?? this.send(point);
  }

  /** Those that the history lacks are evaluated as one batch. */
  async ofAll(points: readonly Point[]): Promise<Sample[]> {
    const { run, reusesValues } = this;
    const known = points.map((point) => (reusesValues ? run.history.at(point) : undefined));
    const fresh = await run.evaluate(points.filter((_, k) => !known[k]));
    this.repeats = fresh.length > 0 ? 0 : this.repeats + points.length;
    for (const sample of fresh) this.onSample?.(sample);
    let next = 0;
    return known.map((sample) => sample ?? fresh[next++]);
  }

  /**
   * Evaluates the trials, `width` at a time, and hands each to `take` until that returns true.
   * Those that are under way by then are paid for, and go to the history only.
   */
  async each<Trial extends { point: Point }>(
    trials: Iterator<Trial, void>,
    { width, ordered }: Schedule,
    take: (sample: Sample, trial: Trial) => boolean,
  ): Promise<void> {
    const work = new InFlight();
    const state = { isDone: false };
    let latest: Promise<Sample> | undefined;
    while (!state.isDone) {
      while (work.size < width) {
        const { done, value: trial } = trials.next();
        if (done) break;
        const sample = this.of(trial.point);
        latest = ordered && latest && work.size > 0 ? latest.then(() => sample) : sample;
        work.add(latest, (result) => (state.isDone = take(result, trial)));
      }
      if (work.size === 0) return;
      await work.next();
    }
  }

  private lookUp(point: Point): Promise<Sample> | undefined {
    for (const [sent, sample] of this.underWay)
      if (sent.every((x, i) => Object.is(x, point[i]))) return sample;
    const earlier = this.run.history.at(point);
    return earlier && Promise.resolve(earlier);
  }

  private send(point: Point): Promise<Sample> {
    // A copy, since the same array may be sent twice.
    const key = point.slice();
    const sample = this.run.evaluate([point]).then(([evaluation]) => {
      this.underWay.delete(key);
      this.onSample?.(evaluation);
      return evaluation;
    });
    this.underWay.set(key, sample);
    return sample;
  }
}
