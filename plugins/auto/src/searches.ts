import type { Hints, LocalOptimizer, Run, Sample, SearchResult } from '@globalts/core';
import type { Findings } from './findings';
import type { Turn } from './portfolio';

export type Searcher = 'model' | 'descent' | 'evolution' | 'scan' | 'lattice';

/** `subspace` lets another see only some of the variables. */
export type Searchers = Readonly<Record<Searcher | 'subspace', LocalOptimizer>>;

export interface Terms extends Hints {
  readonly allowance?: number;
  /** Whether it ends when it comes near a known minimum. */
  readonly avoidsKnown?: boolean;
}

/** Up to this many evaluations for each variable, one is taken to be worth more than the time of a fit. */
const FRUGAL_EVALUATIONS = 300;
/** Spare workers shorten a descent only so much, and the other searches have more use for them. */
const DESCENT_SHARE = 0.2;

/** Starts the searches of a campaign, each on the variables that it can move, and notes where they end. */
export class Searches {
  /** The most evaluations that a search other than a descent may take. */
  allowance = Infinity;
  workers = 1;

  constructor(
    private readonly run: Run,
    private readonly findings: Findings,
    private readonly searchers: Searchers,
  ) {}

  async begin(name: Searcher, start: Sample, terms: Terms, turn: Turn): Promise<SearchResult> {
    const { run, findings, searchers, workers } = this;
    const isDescent = name === 'descent';
    const {
      allowance = isDescent ? this.descentAllowance : this.allowance,
      avoidsKnown,
      ...hints
    } = terms;
    const axes = this.axesFor(name);
    const end = await run.search(axes ? searchers.subspace : searchers[name], {
      start,
      allowance,
      inner: axes && searchers[name],
      stopNear: avoidsKnown ? findings.beaten : undefined,
      hints: {
        axes,
        rival: findings.best.value,
        workers: Math.min(
          workers,
          Math.max(run.dimension + 4, Math.floor(workers * DESCENT_SHARE)),
        ),
        isFrugal: workers > 1 || run.evaluations < FRUGAL_EVALUATIONS * run.dimension,
        ...hints,
      },
    });
    turn.cost += end.evaluations;
    if (findings.note(end, isDescent)) turn.hasGained = true;
    if (isDescent && end.value <= findings.best.value) findings.isPolished = true;
    await findings.list(end, start);
    return end;
  }

  /** The run steps through the discrete variables after every search that converges, as one that moves nothing does. */
  async stepThroughLevels(turn: Turn): Promise<void> {
    const { run, searchers, findings } = this;
    if (run.integerAxes.length === 0) return;
    const end = await run.search(searchers.subspace, { start: findings.best, hints: { axes: [] } });
    turn.cost += end.evaluations;
    if (findings.note(end, true)) turn.hasGained = true;
  }

  /** At a kink a descent takes very long to confirm its end, which is not worth starving the choices for. */
  private get descentAllowance(): number {
    const { grid, dimension, evaluations } = this.run;
    return grid.choiceAxes.length > 0 ? Math.max(10 * dimension, evaluations / 5) : Infinity;
  }

  /** Smooth methods see only the continuous variables, and no search sees the choices. Nothing if it sees all. */
  private axesFor(name: Searcher): number[] | undefined {
    const { integerAxes, grid, box } = this.run;
    const held = name === 'descent' || name === 'model' ? integerAxes : grid.choiceAxes;
    return held.length > 0
      ? [...box.lower.keys()].filter((axis) => !held.includes(axis))
      : undefined;
  }
}
