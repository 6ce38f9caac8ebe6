import {
  clamp,
  move,
  vector,
  type Hints,
  type LocalOptimizer,
  type Run,
  type Sample,
  type SearchResult,
} from '@globalts/core';
import { defaultPopulation } from '@globalts/toolkit';
import { unevaluated, type Findings } from './findings';
import { isRuggedAt } from './ruggedness';
import type { Starts } from './starts';
import { Switches } from './switches';
import { EVOLUTION, FINE_LEVELS, HOP, OPENING, SEARCH, STEP, SWITCH } from './tuning';

type Searcher = 'model' | 'descent' | 'evolution' | 'scan' | 'lattice';

/** `subspace` lets another see only some of the variables. */
export type ValueSearchers = Readonly<Record<Searcher | 'subspace', LocalOptimizer>>;

interface Terms extends Hints {
  readonly allowance?: number;
  /** Whether it ends when it comes near a known minimum. */
  readonly avoidsKnown?: boolean;
}

/** What Auto can do where each answer is one number. Each method takes the run of its turn. */
export class ValueStrategies {
  ground: 'smooth' | 'rugged' = 'smooth';
  readonly switches: Switches;
  /** With so many workers there is room for a descent and an evolution at once. */
  readonly isWide: boolean;
  private readonly workers: number;
  private evolutions = 0;

  /** `isWarm` says that the best point comes from a search of the whole box. */
  constructor(
    run: Run,
    readonly findings: Findings,
    private readonly starts: Starts,
    private readonly searchers: ValueSearchers,
    private readonly isWarm: boolean,
  ) {
    this.switches = new Switches(run);
    this.workers = run.parallelism;
    this.isWide = run.parallelism >= OPENING.manyWorkers;
  }

  /**
   * A coarse model leaps over ripples. Then a sum of single terms is scanned, other rugged ground is
   * left to an evolution, and smooth ground to a descent. With many workers those two run anyway.
   */
  readonly open = async (run: Run): Promise<void> => {
    const { findings, isWide } = this;
    const { dimension: n, parallelism } = run;
    if (findings.best.value === Infinity) return;
    if (this.isWarm) await this.followUp(run);
    if (run.grid.choiceAxes.length > 0) {
      await this.stepThroughLevels(run);
      return this.descendFirst(run);
    }
    if (n <= OPENING.mostForModel && !isWide && !this.isWarm && coarseAxesOf(run).length < n) {
      // After its first 2n points the model asks for one at a time.
      const allowance = 2 * n + (parallelism === 1 ? OPENING.modelSteps(n) : 1);
      await this.search(run, 'model', findings.best, { step: STEP.first(run), allowance });
    }
    const workers = Math.ceil((isWide ? OPENING.scanWorkers : 1) * parallelism);
    const scanIfSeparable = async () => {
      const end = await this.search(run, 'scan', findings.best, { onlyIfSeparable: true, workers });
      return end.evaluations > OPENING.separabilityTest * n;
    };
    // In few smooth variables a descent ends sooner than a scan, and confirms its minimum.
    const scansFirst = n >= OPENING.leastForScan || parallelism > 1;
    const isSeparable = scansFirst && (await scanIfSeparable());
    if (await isRuggedAt(run, findings.best)) this.ground = 'rugged';
    if (isWide || isSeparable) return;
    if (this.ground === 'smooth') await this.descendFirst(run);
    if ((scansFirst || !(await scanIfSeparable())) && this.ground === 'rugged')
      await this.evolve(run);
  };

  readonly descendFirst = async (run: Run): Promise<void> => {
    const start = this.findings.best;
    const step = run.parallelism > 1 ? STEP.first(run) : undefined;
    this.starts.record(start, await this.search(run, 'descent', start, { step, rival: undefined }));
  };

  /** Wins where the basins are few, or have no pattern. */
  readonly restart = async (run: Run): Promise<void> => {
    const { starts, findings } = this;
    const start = await starts.next(run);
    if (!start) return;
    findings.note(run, start);
    const step = STEP.medium * STEP.restartRange ** -run.random.uniform();
    const terms = { step, avoidsKnown: start !== findings.best };
    starts.record(start, await this.search(run, 'descent', start, terms));
  };

  /** Wins where ripples lie on a trend: each larger population averages out more of them. */
  readonly evolve = (run: Run): Promise<unknown> => {
    const { dimension: n, budget = 0, random, parallelism } = run;
    const count = this.evolutions++;
    const small = defaultPopulation(n);
    const first =
      parallelism > 1
        ? clamp(EVOLUTION.workers * parallelism, EVOLUTION.least * small, EVOLUTION.most * small)
        : EVOLUTION.least * small * EVOLUTION.growthFor(budget, n);
    const isFromBest = count === 0 || random.uniform() < EVOLUTION.fromBest[this.ground];
    const start = unevaluated(isFromBest ? this.findings.best.point : random.pointIn(run.box));
    return this.search(run, 'evolution', start, {
      step: count === 0 ? EVOLUTION.firstStep : EVOLUTION.laterStep,
      population: Math.round(first * 2 ** (count % EVOLUTION.doublings)),
      // On rugged ground a lower minimum may lie right next to a known one.
      avoidsKnown: this.ground === 'smooth' && !(count === 0 && this.isWide),
    });
  };

  /** Wins where a better basin tends to lie next to a good one. */
  readonly hop = async (run: Run): Promise<unknown> => {
    const { dimension: n, random } = run;
    const { point } = this.findings.best;
    const step = STEP.medium * HOP.stepRange ** -random.uniform();
    if (random.uniform() < HOP.byEvolution[this.ground]) {
      const population = Math.round(defaultPopulation(n) * HOP.populationRange ** random.uniform());
      return this.search(run, 'evolution', unevaluated(point), { step, population });
    }
    const direction = vector(n).map(() => random.normal());
    const [start] = await run.evaluate([move(point, direction, step, run.box)]);
    return (
      start.value < Infinity && this.search(run, 'descent', start, { step, avoidsKnown: true })
    );
  };

  readonly scan = (run: Run) => this.search(run, 'scan', this.findings.best, {});

  readonly lattice = (run: Run) => this.search(run, 'lattice', this.findings.best, {});

  /** Another option is judged only after the other variables have been retuned to it. */
  readonly trySwitch = async (run: Run): Promise<void> => {
    const { findings } = this;
    const { point, tries, record } = this.switches.next(findings.best);
    const [start] = await run.evaluate([point]);
    const allowance = SWITCH.retuning(run.dimension - coarseAxesOf(run).length) * (1 + tries);
    const terms = { step: SWITCH.step, allowance };
    const end = start.value < Infinity ? await this.search(run, 'model', start, terms) : undefined;
    record(end ?? start, findings.best.value, end?.evaluations ?? 0);
  };

  readonly polish = async (run: Run): Promise<void> => {
    const { findings, switches } = this;
    // While options are untried, the best point is likely to be replaced soon.
    if (findings.isPolished || findings.best.value === Infinity || switches.hasUntried) return;
    findings.isPolished = true;
    await this.stepThroughLevels(run);
    await this.search(run, 'descent', findings.best, { step: STEP.polish, rival: undefined });
  };

  /** Known points give the model its first nodes, the best last so that they stay. */
  private followUp(run: Run): Promise<unknown> {
    const { dimension: n } = run;
    const known = run.known
      .slice(0, coarseAxesOf(run).length === 0 ? OPENING.mostKnown * n : 0)
      .map(({ point, value }) => ({ point, value }))
      .reverse();
    const { step, evaluations } = known.length > 0 ? OPENING.afterKnown : OPENING.afterFrugal;
    return this.search(run, 'model', this.findings.best, {
      step,
      allowance: evaluations * n,
      known,
    });
  }

  /** The run steps through the discrete variables after every search that converges, as one that moves nothing does. */
  private async stepThroughLevels(run: Run): Promise<void> {
    const { searchers, findings } = this;
    if (run.integerAxes.length === 0) return;
    const end = await run.search(searchers.subspace, { start: findings.best, hints: { axes: [] } });
    findings.note(run, end, true);
  }

  /** Makes a search on the variables that it can move, and notes where it ends. */
  private async search(
    run: Run,
    name: Searcher,
    start: Sample,
    terms: Terms,
  ): Promise<SearchResult> {
    const { findings, searchers } = this;
    const { parallelism, dimension: n, grid } = run;
    const isDescent = name === 'descent';
    const {
      allowance = isDescent ? descentAllowance(run) : allowanceBeforePolish(run, this.workers),
      avoidsKnown,
      ...hints
    } = terms;
    // Smooth methods see only the continuous variables, and no search sees the choices.
    const held = isDescent || name === 'model' ? coarseAxesOf(run) : grid.choiceAxes;
    // Tiny differences would vanish on a fine grid, and a model's nodes lie far apart.
    const searcher = searchers[isDescent && held.length < run.integerAxes.length ? 'model' : name];
    const axes =
      held.length > 0 ? [...start.point.keys()].filter((axis) => !held.includes(axis)) : undefined;
    const end = await run.search(axes ? searchers.subspace : searcher, {
      start,
      allowance,
      inner: axes && searcher,
      stopNear: avoidsKnown ? findings.beaten : undefined,
      hints: {
        axes,
        rival: findings.best.value,
        workers: Math.min(parallelism, SEARCH.usefulWorkers(parallelism, n)),
        isFrugal: parallelism > 1 || run.evaluations < SEARCH.frugalEvaluations * n,
        ...hints,
      },
    });
    findings.note(run, end, isDescent);
    if (isDescent && end.value <= findings.best.value) findings.isPolished = true;
    await findings.list(run, end, start);
    return end;
  }
}

const coarseAxesOf = ({ integerAxes, grid }: Run) =>
  integerAxes.filter((axis) => grid.levels[axis] < FINE_LEVELS || grid.choiceAxes.includes(axis));

/** At a kink a descent takes very long to confirm its end, which is not worth starving the choices for. */
function descentAllowance({ grid, dimension, evaluations }: Run): number {
  return grid.choiceAxes.length > 0 ? SWITCH.descent(dimension, evaluations) : Infinity;
}

/** Only descents may use the end of the budget. Searches that each have a worker to themselves share the rest. */
export function allowanceBeforePolish(run: Run, workers: number): number {
  const { budget = Infinity } = run;
  const reserve = SEARCH.keptForPolish(budget, run.dimension);
  const spare = budget - reserve - run.evaluations;
  return spare >= 1
    ? Math.max((spare * run.parallelism) / workers, Math.min(spare, reserve))
    : Infinity;
}
