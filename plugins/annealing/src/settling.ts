import {
  byValue,
  distance,
  move,
  normalize,
  subtract,
  type Box,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type SearchResult,
  type SpatialIndex,
} from '@globalts/core';
import { alongAxis, around } from './boxes';

/** For each variable, the evaluations that show whether a candidate heads for a known minimum. */
const SHORT_SEARCH = 20;
/** And those after which a search is taken to crawl, and is better restarted. */
const LONG_SEARCH = 1000;
/** Where the way from a candidate to a known minimum is probed. The first is to catch a small basin. */
const SLOPE_PROBES = [0.02, 0.2, 0.45, 0.7];
/** A point that is still on the move after this many restarts is given up. */
const MOST_RESTARTS = 8;
/**
 * How close, in radii, a restart must end to have returned. A very flat minimum is never hit twice,
 * so some near misses in a row count too.
 */
const HIT = 0.005;
const NEAR_MISS = 0.15;
const ENOUGH_NEAR_MISSES = 3;

/** Level ground that reaches further is a plateau. */
const WIDEST_BOTTOM = 0.035;

/** Any other minimum within `reach` is the same one. */
export type Confirmed = Sample & { readonly reach: number };

export interface Searchers {
  readonly localOptimizer: LocalOptimizer;
  /** Takes over where the first rests in a different place each time. */
  readonly fallback: LocalOptimizer;
}

/** Local searches in the whole box that decide whether there is a minimum behind a candidate. */
export class Settling {
  constructor(
    private readonly run: Run,
    private readonly minima: SpatialIndex,
    /** The distance under which two minima count as one. */
    private readonly radius: number,
    private readonly searchers: Searchers,
  ) {}

  isKnown({ point }: Sample): boolean {
    return this.minima.within(point, this.radius).length > 0;
  }

  /** Resolves to where a search comes to rest within the box. */
  sharpen(start: Sample, box: Box, step: number): Promise<Sample> {
    const { run, searchers } = this;
    const allowance = LONG_SEARCH * run.dimension;
    return run.search(searchers.localOptimizer, { start, box, allowance, hints: { step } });
  }

  /** Resolves to where a search comes to rest, unless that is a known minimum. */
  async descend(start: Sample, step: number): Promise<Sample | undefined> {
    const { run } = this;
    const { localOptimizer } = this.searchers;
    if (await this.drainsIntoKnown(start)) return undefined;
    const allowance = SHORT_SEARCH * run.dimension;
    let end = await run.search(localOptimizer, { start, allowance, hints: { step } });
    if (!end.converged && !this.isKnown(end)) {
      end = await this.searchNear(end, localOptimizer);
    }
    return this.isKnown(end) ? undefined : end;
  }

  /**
   * A search also rests on a saddle, or stalls on a kink or a constraint. But only to a minimum does
   * it return from a random point nearby. Where it finds a lower point instead, that one is tried.
   */
  async confirm(first: Sample): Promise<Confirmed | undefined> {
    const { run, radius } = this;
    let resting = first;
    let searcher = this.searchers.localOptimizer;
    for (let restarts = 0, nearMisses = 0; restarts < MOST_RESTARTS; restarts++) {
      const [start] = await run.evaluate([
        this.continuousPart(
          run.random.pointIn(around(resting.point, radius, run.box)),
          resting.point,
        ),
      ]);
      const end = await this.searchNear(start, searcher);
      if (this.isKnown(end) && end.value <= resting.value) return undefined;

      const miss = distance(end.point, resting.point, 'max') / radius;
      nearMisses = miss <= NEAR_MISS ? nearMisses + 1 : 0;
      if (nearMisses === 0) searcher = this.searchers.fallback;
      const hasReturned = miss <= HIT || nearMisses >= ENOUGH_NEAR_MISSES;
      const isLevel = end.value === first.value || end.value === resting.value;
      if (end.value < resting.value) resting = end;
      if (!end.converged || !(hasReturned || isLevel)) continue;

      let [reach, neighbour] = [radius, await this.lowestNeighbour(end, first, radius)];
      // Values with few digits are level around a minimum too, but not far.
      while (neighbour.value === end.value && 2 * reach <= WIDEST_BOTTOM)
        neighbour = await this.lowestNeighbour(end, first, (reach *= 2));
      if (neighbour.value > end.value)
        return Object.assign(end, { reach: reach > radius ? 2 * reach : radius });
      if (neighbour.value === end.value) return undefined; // A plateau.
      if (neighbour.value < resting.value) resting = neighbour;
    }
    return undefined;
  }

  private searchNear(start: Sample, searcher: LocalOptimizer): Promise<SearchResult> {
    const allowance = LONG_SEARCH * this.run.dimension;
    return this.run.search(searcher, { start, allowance, hints: { step: this.radius } });
  }

  /** Whether the way to a lower minimum nearby falls at every probe, as from most cut artefacts. */
  private async drainsIntoKnown(start: Sample): Promise<boolean> {
    const { run } = this;
    const lower = this.lowerMinimumNear(start);
    if (!lower) return false;
    const way = subtract(lower.point, start.point);
    const probes = SLOPE_PROBES.map((share) => move(start.point, way, share, run.box));
    const profile = [start, ...(await run.evaluate(probes, { together: true })), lower];
    return profile.every(({ value }, i) => i === 0 || value < profile[i - 1].value);
  }

  /**
   * Of the points one radius away along each axis and along two lines that may follow a sharp
   * valley: through an earlier resting point, and through a lower minimum.
   */
  private async lowestNeighbour(center: Sample, earlier: Sample, radius: number): Promise<Sample> {
    const { run } = this;
    const { point } = center;
    const lines = [earlier, this.lowerMinimumNear(center) ?? center]
      .map((other) => subtract(other.point, point))
      .filter((direction) => normalize(direction) > 0);
    const neighbours = [radius, -radius]
      .flatMap((step) => [
        ...point.map((_, axis) => alongAxis(point, axis, step, run.box)),
        ...lines.map((direction) => move(point, direction, step, run.box)),
      ])
      .map((neighbour) => this.continuousPart(neighbour, point))
      // A face that is only a rounding error away would pass for a plateau.
      .filter((neighbour) => distance(neighbour, point, 'euclidean') >= radius / 2);
    const [lowest = { point, value: Infinity }] = (
      await run.evaluate(neighbours, { together: true })
    ).sort(byValue);
    return lowest;
  }

  /** A small step in an integer variable goes nowhere, and searches try its whole steps anyway. */
  private continuousPart(moved: Point, origin: Point): Point {
    return this.run.integerAxes.reduce((point, axis) => point.with(axis, origin[axis]), moved);
  }

  private lowerMinimumNear(center: Sample): Sample | undefined {
    for (let reach = this.radius; reach < 4; reach *= 2) {
      const lower = this.minima.lowerNeighbour(center, reach);
      if (lower) return lower;
    }
    return undefined;
  }
}
