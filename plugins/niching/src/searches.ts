import {
  distance,
  isFeasible,
  type Hints,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type SearchResult,
  type SearchTask,
} from '@globalts/core';
import { defaultPopulation, MinimaList } from '@globalts/toolkit';
import { Niches, type Niche } from './niches';
import type { Ball } from './taboo';

export interface Searchers {
  readonly descent: LocalOptimizer;
  readonly evolution: LocalOptimizer;
  /** These two take the place of those where the answers have residuals or constraints. */
  readonly outputs: LocalOptimizer;
  readonly ranking: LocalOptimizer;
  readonly taboo: LocalOptimizer;
}

export interface Finding {
  readonly end: SearchResult;
  /** Absent if the search led to nothing new. */
  readonly niche: Niche | undefined;
}

/** A search is heading for a known minimum once this share of the way is left, and at most this far. */
const [HEADING_SHARE, HEADING_RADIUS] = [0.2, 0.1];
/** A minimum is good if it lies within this share of the function's range of the best. */
const GOOD = 0.1;

/** Starts the searches of a run, and notes where they end. */
export class Searches {
  readonly niches: Niches;
  /** The evaluations that had been spent when the last good minimum was found. */
  lastGain = 0;
  private readonly minima = new MinimaList();

  constructor(
    private readonly run: Run,
    private readonly searchers: Searchers,
  ) {
    this.niches = new Niches(2 * Math.sqrt(run.dimension));
  }

  descend(start: Sample, hints: Hints, turn: Run): Promise<Finding> {
    const { run, searchers } = this;
    const isModelled = run.isConstrained ? !run.hasFixedPenalty : run.isFit;
    return this.search(isModelled ? searchers.outputs : searchers.descent, { start, hints }, turn);
  }

  async evolve(
    point: Point,
    hints: Hints,
    turn: Run,
    taboo: readonly Ball[] = [],
  ): Promise<Finding> {
    const { run, searchers } = this;
    const start = { point, value: Infinity };
    const population = hints.population ?? defaultPopulation(run.dimension);
    const allowance = population * (400 + 30 * run.dimension);
    if (run.isConstrained && !run.hasFixedPenalty)
      return this.search(searchers.ranking, { start, hints, allowance }, turn);
    if (run.isFit && !run.isConstrained) {
      // An evolution would follow a sum of squares down to 0 for ever, and a descent is there at once.
      const brief = { start, hints, allowance: population * (4 + 2 * run.dimension) };
      const { evaluation } = await turn.search(searchers.evolution, brief);
      if (evaluation && evaluation.value < Infinity) return this.descend(evaluation, {}, turn);
    }
    if (taboo.length === 0)
      return this.search(searchers.evolution, { start, hints, allowance }, turn);
    const task = { start, hints: { ...hints, taboo }, allowance, inner: searchers.evolution };
    return this.search(searchers.taboo, task, turn);
  }

  private async search(optimizer: LocalOptimizer, task: SearchTask, turn: Run): Promise<Finding> {
    const { niches } = this;
    const { start } = task;
    const minima = niches.near(start, 4, niches.global);
    const gap = minima.length > 0 ? distance(minima[0].point, start.point, 'max') : 0;
    const radius = Math.min(HEADING_SHARE * gap, HEADING_RADIUS);
    const end = await turn.search(optimizer, {
      ...task,
      hints: { rival: niches.ceiling, ...task.hints },
      stopNear: radius > 0 ? { minima, radius } : undefined,
    });
    const wasHeadingThere =
      (optimizer === this.searchers.taboo && end.reported.length > 0) ||
      (!end.converged && minima.some(({ point }) => distance(point, end.point, 'max') < radius));
    return { end, niche: wasHeadingThere ? undefined : await this.note(end, start, turn) };
  }

  private async note(end: SearchResult, start: Sample, turn: Run): Promise<Niche | undefined> {
    const { run, niches } = this;
    const { evaluation } = end;
    const found = run.isConstrained ? evaluation && isFeasible(evaluation) && evaluation : end;
    if (!found || found.value === Infinity) return undefined;
    const niche = niches.add(found);
    // A search that never moved may stand on a plateau, where every point would pass for a minimum.
    const hasMoved = end.value < start.value;
    const isMinimum = end.converged && (hasMoved || niches.isGlobal(end));
    const isNew = isMinimum && (await this.minima.add(turn, end));
    // To tie with the best is as good a sign as to converge.
    if (!isMinimum && niche && niches.isGlobal(niche) && niches.global.length > 1)
      await this.minima.add(turn, end, 'unconfirmed');
    if (isNew && niches.heightOf(end.value) < GOOD) this.lastGain = run.evaluations;
    return niche;
  }
}
