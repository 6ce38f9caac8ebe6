import { distance, InFlight, type Point, type Run, type Sample } from '@globalts/core';

/** The cache starts afresh when it holds this many points, or this many coordinates. */
const MOST_POINTS = 2 ** 17;
const MOST_COORDINATES = 2 ** 23;

export interface Schedule {
  readonly width: number;
  /** Whether values are taken in the order of their points, or as they arrive. */
  readonly ordered: boolean;
}

/** The way from the algorithm to the run, through the cache. */
export class Evaluations {
  /** Points that have been sent and not answered, those that nobody waits for any more too. */
  inFlight = 0;
  /** Points in a row that the cache has answered. */
  repeats = 0;
  /** It holds promises, so that a point that is still under way is not sent again. */
  private readonly cache = new Map<number, { point: Point; sample: Promise<Sample> }>();
  private readonly capacity: number;

  constructor(
    private readonly run: Run,
    private readonly usesCache: boolean,
  ) {
    this.capacity = Math.min(MOST_POINTS, MOST_COORDINATES / run.dimension);
    const { start } = run;
    if (start) this.cache.set(hash(start.point), { ...start, sample: Promise.resolve(start) });
  }

  /** Only the very same point is a hit. A near one would let speculation change the path. */
  of(point: Point): Promise<Sample> {
    if (!this.usesCache) return this.send(point);
    const { cache } = this;
    if (cache.size >= this.capacity) cache.clear();

    let key = hash(point);
    for (let known; (known = cache.get(key)); key++) {
      if (distance(known.point, point, 'max') > 0) continue;
      this.repeats++;
      return known.sample;
    }
    const sample = this.send(point);
    cache.set(key, { point, sample });
    return sample;
  }

  /**
   * Evaluates the trials, `width` at a time, and hands each to `take` until that returns true.
   * Those that are under way by then are paid for, and go to the cache only.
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

  private async send(point: Point): Promise<Sample> {
    this.repeats = 0;
    this.inFlight++;
    const [sample] = await this.run.evaluate([point]);
    this.inFlight--;
    return sample;
  }
}

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Mixes the bits of the coordinates into a small integer. */
function hash(point: Point): number {
  let result = 0;
  for (let i = 0; i < point.length; i++) {
    double[0] = point[i];
    result = Math.imul(result ^ (result >>> 15) ^ words[0], 0x85ebca6b);
    result = Math.imul(result ^ (result >>> 13) ^ words[1], 0xc2b2ae35);
  }
  return result >> 2;
}
