import type { Point, Run, Sample } from '@globalts/core';
import { Estimates } from './estimates';

/** Predictions that never come true are forgotten beyond this many. */
const MOST_KEPT = 100_000;

/** The remedy that section 4 of VTDIRECT95's paper proposes: idle workers evaluate what later iterations may need. */
export class Speculation {
  private readonly estimates = new Estimates();
  private readonly ahead = new Map<string, Sample>();

  /** `predict` gives points that may be needed, the likeliest first. */
  constructor(
    private readonly run: Run,
    private readonly evaluate: (points: readonly Point[]) => Promise<Sample[]>,
    private readonly predict: (estimate: (point: Point) => number) => Iterable<Point>,
  ) {}

  /** Gives the samples at the points, and fills the last round with predictions, within `room` evaluations. */
  async samplesAt(points: readonly Point[], room: number): Promise<Sample[]> {
    const { ahead, estimates } = this;
    const { parallelism } = this.run;
    const keys = points.map((point) => point.join());
    const batch = new Map<string, Point>();
    keys.forEach((key, k) => ahead.has(key) || batch.set(key, points[k]));
    const full = Math.min(parallelism * Math.ceil(batch.size / parallelism), room);
    for (const point of batch.size < full ? this.predict((at) => estimates.at(at)) : []) {
      if (!ahead.has(point.join())) batch.set(point.join(), point);
      if (batch.size === full) break;
    }

    const samples = await this.evaluate([...batch.values()]);
    [...batch.keys()].forEach((key, k) => ahead.set(key, samples[k]));
    for (const sample of samples) estimates.add(sample);
    const wanted = keys.flatMap((key) => ahead.get(key) ?? []);
    for (const key of keys) ahead.delete(key);
    for (const key of ahead.keys()) {
      if (ahead.size <= MOST_KEPT) break;
      ahead.delete(key);
    }
    return wanted;
  }
}
