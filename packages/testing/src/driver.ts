import { equal, ok } from 'node:assert/strict';
import type { Box, Point, Sample, Search } from '@globalts/core';
import type { Formula } from './objectives';

export const MOST_POINTS = 30_000;

export const scaledBox = (dimension: number): Box => ({
  lower: Array<number>(dimension).fill(-1),
  upper: Array<number>(dimension).fill(1),
});

/** A frozen sample, so that a module that writes to its input is found out. */
export const sampleOf = (objective: Formula, point: number[]): Sample =>
  Object.freeze({ point: Object.freeze(point), value: objective(point) });

/** Answers a search in the place of a run, and looks at everything that it asks for. */
export class Driver<Outcome extends Sample | undefined> {
  readonly asked: Point[] = [];
  private step: IteratorResult<Point | readonly Point[], Outcome>;

  constructor(
    private readonly search: Search<Outcome>,
    private readonly objective: Formula,
    private readonly box: Box,
  ) {
    this.step = search.next();
  }

  /** Answers one request. Returns whether there was one. */
  advance(): boolean {
    if (this.step.done) return false;
    const request = this.step.value;
    const answer =
      typeof request[0] === 'number'
        ? this.answer(request as Point)
        : (request as readonly Point[]).map((point) => this.answer(point));
    this.step = this.search.next(answer);
    return true;
  }

  finish(): Outcome {
    while (!this.step.done) this.advance();
    const end = this.step.value;
    if (end)
      equal(
        end.value,
        this.objective(this.inside(end.point)),
        'The returned value does not belong to the returned point.',
      );
    return end;
  }

  private answer(point: Point): number {
    const { length } = this.box.lower;
    ok(
      point.length === length && point.every(Number.isFinite),
      `[${String(point)}] is no point with ${length} finite coordinates.`,
    );
    ok(
      this.asked.push([...point]) <= MOST_POINTS,
      `The search did not end within ${MOST_POINTS} points.`,
    );
    return this.objective(this.inside(point));
  }

  private inside(point: Point): Point {
    const { lower, upper } = this.box;
    return point.map((x, i) => Math.min(Math.max(x, lower[i]), upper[i]));
  }
}
