import type { Hints, LocalOptimizer, Run, Sample, SearchResult } from '@globalts/core';
import type { Findings } from './findings';
import { lowerBeyond } from './onward';
import { FINE_LEVELS, ONWARD, SEARCH, SWITCH } from './tuning';

type Searcher = 'model' | 'descent' | 'evolution' | 'differential' | 'subsets' | 'scan' | 'lattice';

/** `subspace` lets another see only some of the variables. */
export type ValueSearchers = Readonly<Record<Searcher | 'subspace', LocalOptimizer>>;

interface Terms extends Hints {
  readonly allowance?: number;
  /** Whether it ends when it comes near a known minimum. */
  readonly avoidsKnown?: boolean;
}

/** Makes the searches of the plan for one number, each on the variables that it can move, and notes where they end. */
export class Searches {
  /** The few variables that matter, if there are such. */
  focus: readonly number[] | undefined;
  readonly underWay = { descents: 0, others: 0 };
  readonly workers: number;
  private polishing: number | undefined;

  constructor(
    private readonly run: Run,
    private readonly findings: Findings,
    readonly searchers: ValueSearchers,
  ) {
    this.workers = run.parallelism;
  }

  /** The number of variables that are searched. */
  get dimension(): number {
    return this.focus?.length ?? this.run.dimension;
  }

  get isIdle(): boolean {
    return this.underWay.descents + this.underWay.others === 0;
  }

  /** Whether a paused search holds the best point, or is descending from it. */
  get isBestPending(): boolean {
    const { run, findings } = this;
    if (this.workers > 1 || this.isIdle) return false;
    const { value } = findings.best;
    return (run.best?.value ?? Infinity) < value || this.polishing === value;
  }

  /** A descent by gradients alone, which goes on over the ripples that lie ahead. */
  async descend(run: Run, start: Sample, terms: Terms): Promise<SearchResult> {
    const looksAhead = this.dimension >= ONWARD.leastVariables && run.integerAxes.length === 0;
    for (let from = start; ;) {
      const end = await this.make(run, 'descent', from, { ...terms, modelsOnly: true });
      const lower = looksAhead && (await lowerBeyond(run, from.point, end));
      if (!lower) return end;
      from = lower;
    }
  }

  async make(run: Run, name: Searcher, start: Sample, terms: Terms): Promise<SearchResult> {
    const { findings, searchers, focus, dimension: n } = this;
    const { parallelism, grid } = run;
    const isDescent = name === 'descent';
    const {
      allowance = isDescent ? descentAllowance(run) : allowanceBeforePolish(run, this.workers),
      avoidsKnown,
      ...hints
    } = terms;
    // Smooth methods see only the continuous variables, and no search sees the choices.
    const coarse = isDescent || name === 'model' ? coarseAxesOf(run) : grid.choiceAxes;
    const { switchAxes = [], absentAt } = grid.conditions ?? {};
    const held = [...coarse, ...switchAxes, ...(absentAt?.(start.point) ?? [])];
    // Tiny differences would vanish on a fine grid, and a model's nodes lie far apart.
    const searcher =
      searchers[isDescent && coarse.length < run.integerAxes.length ? 'model' : name];
    const axes =
      held.length > 0 || focus
        ? (focus ?? [...start.point.keys()]).filter((axis) => !held.includes(axis))
        : undefined;
    const kind = isDescent ? 'descents' : 'others';
    this.underWay[kind]++;
    if (isDescent && start.value <= findings.best.value) this.polishing = start.value;
    const end = await run.search(axes ? searchers.subspace : searcher, {
      start,
      allowance,
      inner: axes && searcher,
      stopNear: avoidsKnown ? findings.beaten : undefined,
      hints: {
        axes,
        mayRescale: true,
        rival: findings.best.value,
        workers: Math.min(parallelism, SEARCH.usefulWorkers(parallelism, n)),
        isFrugal: parallelism > 1 || run.evaluations < SEARCH.frugalEvaluations * n,
        ...hints,
      },
    });
    this.underWay[kind]--;
    if (this.polishing === start.value) this.polishing = undefined;
    const isCutShort =
      hints.modelsOnly === true &&
      (end.reported.length > 0 || end.evaluations >= (terms.allowance ?? Infinity));
    // An evolution converges only where no descent could gain any more.
    const isPolished = isDescent ? !isCutShort : name === 'evolution' && end.converged;
    findings.note(run, end, isPolished);
    if (isPolished && end.value <= findings.best.value) findings.isPolished = true;
    await findings.list(run, end, start);
    return end;
  }
}

export const coarseAxesOf = ({ integerAxes, grid }: Run) =>
  integerAxes.filter((axis) => grid.levels[axis] < FINE_LEVELS || grid.choiceAxes.includes(axis));

/** At a kink a descent takes very long to confirm its end, which is not worth starving the choices for. */
function descentAllowance({ grid, dimension, evaluations }: Run): number {
  return grid.choiceAxes.length > 0 ? SWITCH.descent(dimension, evaluations) : Infinity;
}

/** The evaluations that are left before those that are kept for a polish. */
export function spareOf({ budget = Infinity, dimension, evaluations }: Run): number {
  return budget - SEARCH.keptForPolish(budget, dimension) - evaluations;
}

/** Only descents may use the end of the budget. Searches that each have a worker to themselves share the rest. */
export function allowanceBeforePolish(run: Run, workers: number): number {
  const spare = spareOf(run);
  const reserve = SEARCH.keptForPolish(run.budget ?? Infinity, run.dimension);
  return spare >= 1
    ? Math.max((spare * run.parallelism) / workers, Math.min(spare, reserve))
    : Infinity;
}
