import { distance, SpatialIndex, type LocalOptimizer, type Run, type Sample } from '@globalts/core';
import { PLATEAU_WIDTH } from './contraction';
import type { Parameters } from './parameters';
import { FINEST_RESOLUTION, type Entry, type PointList } from './point-list';

/** A run is long from this many evaluations for each worker on, if its budget is large. */
const [LONG, LARGE_BUDGET] = [500, 5000];
/** The most samples that a search step draws for each worker. */
const LARGEST_SAMPLE = 64;
/** A search merges with one of this many lower minima when it comes within this share of its first step. */
const [NEIGHBOURS, MERGING_SHARE] = [4, 0.5];

/**
 * Not in the thesis. A run that has become long has cheap evaluations, for which handing out single
 * points costs more than they do. It draws larger samples, and takes each centre to its end at once.
 */
export class LongRun {
  private readonly minima = new SpatialIndex('max');

  constructor(
    private readonly run: Run,
    private readonly settings: Parameters,
    private readonly list: PointList,
    private readonly polls: LocalOptimizer | undefined,
  ) {}

  get hasBegun(): boolean {
    const { run, settings, polls } = this;
    const isPlain = run.isConstrained === false && run.integerAxes.length === 0;
    const isFree = polls !== undefined && settings.level === undefined;
    const { evaluations, parallelism, budget = evaluations / 10 } = run;
    return isPlain && isFree && evaluations >= LONG * parallelism && budget >= LARGE_BUDGET;
  }

  get sampleSize(): number {
    const { evaluations, dimension, parallelism } = this.run;
    const size = Math.min(Math.ceil(evaluations / 250), LARGEST_SAMPLE * parallelism);
    return this.hasBegun ? Math.max(size, dimension) : dimension;
  }

  /** Resolves to the evaluations that it took, and whether it found a new minimum. */
  async finish(center: Entry): Promise<{ evaluations: number; isNew: boolean }> {
    const { run, list, minima, polls } = this;
    if (!polls) throw new TypeError('Only a long run takes a centre to its end.');
    const { contraction, expansion, tolerance, polling, acceleration } = this.settings;
    const { step, longestStep } = center;
    list.close(center);
    const end = await run.search(polls, {
      start: center,
      hints: {
        step,
        longestStep,
        settings: { contraction, expansion, tolerance, polling, acceleration },
      },
      stopNear: { minima: minima.nearestLower(center, NEIGHBOURS), radius: MERGING_SHARE * step },
    });
    const gapTo = ({ point }: Sample) => distance(point, end.point, 'max');
    const sharpness = Math.min(...end.reported.map(gapTo), PLATEAU_WIDTH);
    const isNew = end.converged && run.addMinimum(end, Math.max(FINEST_RESOLUTION, 2 * sharpness));
    if (isNew) minima.add({ point: end.point, value: end.value });
    list.addFinished(end);
    return { evaluations: end.evaluations, isNew };
  }
}
