import type { Span, Timeline } from './data';

const MOST_SPANS = 2000;
/** With no evaluation under way for this many of the longest, the run was stopped and later resumed. */
const PAUSE = 3;

/** Gathers when the first evaluations ran. A journal does not say where, so each takes the first row that is free. */
export class TimelineBuilder {
  private readonly spans: Omit<Span, 'row'>[] = [];
  private offered = 0;

  add([start, milliseconds]: readonly number[], hasFailed: boolean): void {
    if (this.offered++ < MOST_SPANS)
      this.spans.push({ start, end: start + milliseconds, hasFailed });
  }

  build(workers: number): Timeline | undefined {
    const sorted = this.spans.toSorted((a, b) => a.start - b.start);
    if (sorted.length < 2) return undefined;
    const longestPause = Math.max(
      PAUSE * Math.max(...sorted.map(({ start, end }) => end - start)),
      5000,
    );
    const freeFrom: number[] = [];
    let [origin, latest, work] = [sorted[0].start, sorted[0].start, 0];
    const spans = sorted.map(({ start, end, hasFailed }) => {
      if (start - latest > longestPause) origin += start - latest;
      latest = Math.max(latest, end);
      work += end - start;
      // Times are rounded, so an end may seem to come just after the next start.
      const free = freeFrom.findIndex((time) => time <= start + 0.2);
      const row = free < 0 ? freeFrom.length : free;
      freeFrom[row] = end;
      const seconds = (time: number) => Math.round(10 * (time - origin)) / 1e4;
      return { row, start: seconds(start), end: seconds(end), hasFailed };
    });
    const busy = work / (Math.max(workers, freeFrom.length) * (latest - origin));
    return { spans, workers, busy, timed: this.offered };
  }
}
