import type { Clusters, Run, Sample, SearchResult, SearchTask } from '@globalts/core';

const MOST_WATCHED = 30;

/** Decides which ends of searches are minima, lists them and counts them. */
export class FoundMinima {
  count = 0;
  private latest: Sample[] = [];
  /** The lowest end of any search. */
  private lowest: SearchResult | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly clusters: Clusters,
  ) {
    // A search that never moved may stand on a plateau, where every point would pass for a minimum.
    // It counts only if nothing is lower, and that is not known before the end.
    run.onEnd(() => {
      if (this.lowest?.converged) run.addMinimum(this.lowest, clusters.resolution);
    });
  }

  /** A search that comes this near to a lower minimum is bound for it, and need not arrive. */
  get beaten(): SearchTask['stopNear'] {
    return { minima: this.latest, radius: 2.5 * this.clusters.resolution };
  }

  addSearch(start: Sample, end: SearchResult): void {
    const { run, clusters } = this;
    clusters.addSearch(start, end);
    if (end.value < (this.lowest?.value ?? Infinity)) this.lowest = end;
    if (end.converged && end.value < start.value && run.addMinimum(end, clusters.resolution)) {
      this.count++;
      this.latest = [...this.latest.slice(1 - MOST_WATCHED), end];
    }
  }
}
