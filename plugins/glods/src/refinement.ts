import type { LocalOptimizer, Run, Sample } from '@globalts/core';
import { FINEST_RESOLUTION, type Entry, type PointList } from './point-list';

/** A point is handed over once its step has fallen to this share of the longest that it may take. */
const SETTLED_SHARE = 1 / 4;
const MOST_WATCHED = 50;

export interface Refiners {
  readonly localOptimizer: LocalOptimizer | undefined;
  readonly alongEqualities: LocalOptimizer;
}

/** Not in the thesis: a local optimizer finishes the active points that polls have brought near a minimum. */
export class Refinement {
  private latest: Sample[] = [];

  constructor(
    private readonly run: Run,
    private readonly list: PointList,
    private readonly refiners: Refiners,
    private readonly initialStep: number,
  ) {}

  /** No poll along the axes can follow an equality, so there the polls always get help. */
  private get optimizer(): LocalOptimizer | undefined {
    const { run, refiners } = this;
    if (refiners.localOptimizer || !run.isConstrained || run.hasFixedPenalty)
      return refiners.localOptimizer;
    return run.best?.equalities.length ? refiners.alongEqualities : undefined;
  }

  /** Nothing if the centre is to be polled further. Otherwise resolves to whether a new minimum was found. */
  finish(center: Entry): Promise<boolean> | undefined {
    const isSettled = center.step <= SETTLED_SHARE * Math.min(this.initialStep, center.longestStep);
    const optimizer = isSettled ? this.optimizer : undefined;
    return optimizer && this.search(optimizer, center);
  }

  private async search(optimizer: LocalOptimizer, center: Entry): Promise<boolean> {
    const { run, list } = this;
    list.close(center);
    const end = await run.search(optimizer, {
      start: center,
      hints: { step: 2 * center.step },
      stopNear: { minima: this.latest, radius: FINEST_RESOLUTION },
    });
    list.addFinished(end);
    if (!end.converged || !run.addMinimum(end, FINEST_RESOLUTION)) return false;
    this.latest = [...this.latest, end].slice(-MOST_WATCHED);
    return true;
  }
}
