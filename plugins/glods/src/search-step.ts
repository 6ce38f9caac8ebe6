import type { Run, Sequence } from '@globalts/core';
import type { Evaluations } from './evaluations';
import type { LongRun } from './long-run';
import type { ModelSearch } from './model-search';
import type { Parameters } from './parameters';
import type { Outcome, PointList } from './point-list';

/** The resolution is refined after this many samples in a row, for each variable, were not active. */
const MISSES_PER_VARIABLE = 4;
const IDLE_SEARCHES_PER_VARIABLE = 20;
/** Failed polls call for no search while this many points wait, since they would pile up for ever. */
const LONGEST_BACKLOG = 100;
/** A sampler has run dry when the cache answers this many points in a row. */
const MOST_REPEATS = 10_000;

/** Without a budget, the effort to spend after a new minimum, beyond what it took to get there. */
const PATIENCE_PER_VARIABLE = 1000;
/** The thesis's budget, after which a run without one only finishes the points that it has. */
const USUAL_BUDGET = 20_000;

/** Step 1 of Algorithm 3, and the rules of section 4.2 for when it is due. */
export class SearchStep {
  private misses = 0;
  private idleSearches = 0;
  private failedPolls = 0;
  private owesPoll = false;
  private hasBegun = false;
  /** Points drawn, and 2n for a poll. Unlike the run's count it does not depend on speculation. */
  private effort = 0;
  private effortAtLastFind = 0;

  constructor(
    private readonly run: Run,
    private readonly settings: Parameters,
    private readonly list: PointList,
    private readonly evaluations: Evaluations,
    private readonly sequence: Sequence,
    private readonly longRun: LongRun,
    private readonly model: ModelSearch | undefined,
  ) {}

  get isOver(): boolean {
    const { budget, target, dimension } = this.run;
    if (this.evaluations.repeats >= MOST_REPEATS) return true;
    if (budget !== undefined || target !== undefined) return false;
    return (
      this.effort >=
      Math.min(USUAL_BUDGET, 2 * this.effortAtLastFind + PATIENCE_PER_VARIABLE * dimension)
    );
  }

  /** Whether even the points that are still active should be given up, as when they creep along a kink. */
  get hasOverrun(): boolean {
    const { budget, target, dimension } = this.run;
    const limit = 2 * USUAL_BUDGET + PATIENCE_PER_VARIABLE * dimension;
    return budget === undefined && target === undefined && this.effort >= limit;
  }

  get isDue(): boolean {
    const { searchTrigger, searchThreshold } = this.settings;
    const waiting = this.list.open.size;
    if (!this.hasBegun) return true;
    if (this.owesPoll) return false;
    return searchTrigger === 'activePoints'
      ? waiting <= searchThreshold
      : this.failedPolls >= searchThreshold && waiting < LONGEST_BACKLOG;
  }

  async search(): Promise<void> {
    const { run, list, evaluations, longRun } = this;
    const drawn = this.sequence(this.settings.sampleSize ?? longRun.sampleSize);
    const points = [...(this.model?.propose() ?? []), ...drawn];
    const isFirst = !this.hasBegun;
    this.hasBegun = this.owesPoll = true;
    this.failedPolls = 0;
    this.effort += points.length;

    const samples = longRun.hasBegun
      ? evaluations.ofAll(points)
      : Promise.all(points.map((point) => evaluations.of(point)));
    for (const sample of await samples) {
      if (list.addSample(sample)) {
        this.misses = 0;
        // A search step that succeeds skips the poll, except in the first iteration.
        if (!isFirst) this.owesPoll = false;
      } else if (sample.value < Infinity && ++this.misses >= MISSES_PER_VARIABLE * run.dimension) {
        this.misses = 0;
        list.refine();
      }
    }
  }

  /** A search of a long run leaves no trail that would ward off samples, so those that find nothing new count too. */
  recordSearch(isNew: boolean, evaluations: number): void {
    this.recordPoll(isNew ? 'minimum' : 'failure', evaluations);
    this.idleSearches = isNew ? 0 : this.idleSearches + 1;
    if (this.idleSearches < IDLE_SEARCHES_PER_VARIABLE * this.run.dimension) return;
    this.idleSearches = 0;
    this.list.refine();
  }

  recordPoll(outcome: Outcome | 'minimum', effort = 2 * this.run.dimension): void {
    this.owesPoll = false;
    this.effort += effort;
    this.failedPolls = outcome === 'success' || outcome === 'merging' ? 0 : this.failedPolls + 1;
    if (outcome === 'minimum') this.effortAtLastFind = this.effort;
  }
}
