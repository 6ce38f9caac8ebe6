import { byValue, clamp, move, vector, type Point, type Run, type Sample } from '@globalts/core';
import { defaultPopulation } from '@globalts/toolkit';
import { unevaluated, type Findings } from './findings';
import { isRuggedAt } from './ruggedness';
import { effectiveAmong } from './screening';
import {
  allowanceBeforePolish,
  coarseAxesOf,
  Searches,
  spareOf,
  type ValueSearchers,
} from './searches';
import type { Starts } from './starts';
import { Switches } from './switches';
import {
  EVOLUTION,
  HOP,
  ONWARD,
  OPENING,
  SCREENING,
  SEARCH,
  SLICE,
  STEP,
  SUBSETS,
  SWITCH,
  VALLEYS,
} from './tuning';
import { hasValleys } from './valleys';

/** What Auto can do where each answer is one number. Each method takes the run of its turn. */
export class ValueStrategies {
  ground: 'smooth' | 'rugged' | 'valleys' = 'smooth';
  readonly switches: Switches;
  /** With so many workers there is room for a descent and an evolution at once. */
  readonly isWide: boolean;
  private readonly searches: Searches;
  private evolutions = 0;
  private isSurveyed = false;
  private isFinishing = false;
  private isOpeningByEvolution = false;
  private isDescendingFirst = false;
  private hasBrokenDown = false;

  /** `warm` holds the points of a search of the whole box, best first, if there was one. */
  constructor(
    private readonly run: Run,
    readonly findings: Findings,
    private readonly starts: Starts,
    searchers: ValueSearchers,
    private readonly warm: readonly Sample[],
  ) {
    this.switches = new Switches(run);
    this.searches = new Searches(run, findings, searchers);
    this.isWide = run.parallelism >= OPENING.manyWorkers[run.ordered ? 'ordered' : 'unordered'];
  }

  private get isWarm(): boolean {
    return this.warm.length > 0;
  }

  private get isSurveyPlanned(): boolean {
    const { budget = Infinity, integerAxes, dimension } = this.run;
    const isAffordable = budget >= VALLEYS.leastBudget * dimension;
    return !this.isSurveyed && isAffordable && integerAxes.length === 0 && !this.searches.focus;
  }

  /** The first descent is taking long, and not for want of a quicker method. */
  get isSurveyDue(): boolean {
    const { evaluations, dimension } = this.run;
    const isLate = evaluations >= (this.hasBrokenDown ? 1 : 2) * SLICE.beforeSurvey * dimension;
    return this.isSurveyPlanned && this.isDescendingFirst && isLate;
  }

  get isFinishDue(): boolean {
    return spareOf(this.run) < 1 && this.searches.isBestPending;
  }

  get mayUseLattice(): boolean {
    const { integerAxes, grid } = this.run;
    return integerAxes.length - grid.choiceAxes.length > 1;
  }

  /** On smooth ground, a tight budget is best spent on as many descents as possible. */
  get isTight(): boolean {
    const { budget = Infinity, dimension, parallelism, integerAxes } = this.run;
    const isPlain = this.ground === 'smooth' && parallelism === 1 && integerAxes.length === 0;
    return isPlain && budget <= SEARCH.tightBudget * dimension;
  }

  /** A second evolution would only slow down the first. */
  get mayEvolve(): boolean {
    return !this.isOpeningByEvolution || this.searches.workers > 1;
  }

  private get hasValleys(): boolean {
    return this.ground === 'valleys';
  }

  get isFocused(): boolean {
    return this.searches.focus !== undefined;
  }

  get slice(): number {
    const { dimension: n, evaluations } = this.run;
    const spare = spareOf(this.run);
    const isFirst =
      this.isSurveyPlanned && this.ground === 'smooth' && evaluations < 2 * SLICE.beforeSurvey * n;
    const slice = isFirst ? SLICE.beforeSurvey * n : SLICE.usual(n, evaluations, this.run.budget);
    // Only a paused search can have lost count of the spare evaluations. A descent may use them up.
    const isLast = this.isFinishing || (spare <= slice && this.searches.underWay.others === 0);
    return isLast ? Infinity : Math.min(spare < 1 ? n : spare, slice);
  }

  /**
   * A coarse model leaps over ripples. Then a sum of single terms is scanned, other rugged ground is
   * left to an evolution, and smooth ground to a descent. With many workers those two run anyway.
   */
  readonly open = async (run: Run): Promise<void> => {
    const { findings, isWide } = this;
    const { parallelism } = run;
    if (findings.best.value === Infinity) return;
    if (run.dimension >= SCREENING.leastVariables && !this.isWarm && !run.grid.conditions)
      await this.screen(run);
    const { dimension: n } = this.searches;
    if (this.isWarm) await this.followUp(run);
    if (run.grid.choiceAxes.length > 0) {
      await this.stepThroughLevels(run);
      return this.descendFirst(run);
    }
    if (n <= OPENING.mostForModel && !isWide && !this.isWarm && coarseAxesOf(run).length < n) {
      // After its first 2n points the model asks for one at a time.
      const allowance = 2 * n + (parallelism === 1 ? OPENING.modelSteps(n) : 1);
      await this.searches.make(run, 'model', findings.best, { step: STEP.first(run), allowance });
    }
    const workers = Math.ceil((isWide ? OPENING.scanWorkers : 1) * parallelism);
    const scanIfSeparable = async () => {
      const end = await this.searches.make(run, 'scan', findings.best, {
        onlyIfSeparable: true,
        workers,
      });
      return end.evaluations > OPENING.separabilityTest * n;
    };
    // In few smooth variables a descent ends sooner than a scan, and confirms its minimum.
    const scansFirst = n >= OPENING.leastForScan || parallelism > 1;
    const isSeparable = scansFirst && (await scanIfSeparable());
    if (await isRuggedAt(run, findings.best)) this.ground = 'rugged';
    if (isWide || isSeparable) return;
    if (n >= SUBSETS.leastVariables && spareOf(run) < SUBSETS.mostBudget * n) {
      // The centre may be a calm spot, and there is no time to learn better.
      if (
        this.ground === 'rugged' ||
        (await isRuggedAt(run, unevaluated(this.drawn(run)), SUBSETS.mostWiggle))
      ) {
        await this.searches.make(run, 'subsets', findings.best, {});
        return;
      }
    }
    if (this.ground === 'smooth') await this.descendFirst(run);
    if ((!scansFirst && (await scanIfSeparable())) || this.ground !== 'rugged') return;
    if (n >= ONWARD.leastVariables && spareOf(run) > ONWARD.leastBudget * n)
      await this.searches.descend(run, findings.best, { allowance: ONWARD.firstSteps * n });
    if (this.isSurveyPlanned) await this.survey(run);
    if (this.hasValleys) return;
    this.isOpeningByEvolution = true;
    await this.evolve(run);
    this.isOpeningByEvolution = false;
  };

  readonly survey = async (run: Run): Promise<void> => {
    this.isSurveyed = true;
    if (await hasValleys(run, this.searches.searchers.descent)) this.ground = 'valleys';
  };

  /** Takes over the best point from a search that will not end in time, so that it is polished. */
  readonly finish = (run: Run): Promise<void> => {
    this.isFinishing = true;
    if (run.best) this.findings.note(run, run.best);
    this.findings.isPolished = false;
    return Promise.resolve();
  };

  /** A variable that had no effect at first may have one at the best point, or a slight one. */
  readonly widen = async (run: Run): Promise<void> => {
    const { searches, findings } = this;
    const { focus = [] } = searches;
    const { best } = findings;
    const others = [...best.point.keys()].filter((axis) => !focus.includes(axis));
    const [moved] = await run.evaluate([
      best.point.map((x, i) => (focus.includes(i) ? x : run.random.between(-1, 1))),
    ]);
    if (moved.value === best.value) return;
    // One huge effect hides all others, so an ample budget goes to every variable that has any.
    const isAmple = spareOf(run) > SCREENING.ampleBudget * run.dimension;
    const more = isAmple ? undefined : await effectiveAmong(run, best, others);
    searches.focus = more && [...focus, ...more].sort((a, b) => a - b);
    findings.isPolished = false;
  };

  /** Wins in long valleys, where any other search takes most of the budget to reach the nearest end. */
  readonly mix = (run: Run): Promise<unknown> => {
    const { dimension: n, evaluations } = run;
    const room = allowanceBeforePolish(run, this.searches.workers);
    const allowance = Math.min(
      Math.max(VALLEYS.firstRun * n, evaluations),
      Math.max(VALLEYS.shareOfRest * room, VALLEYS.leastRun * n),
    );
    return this.searches.make(run, 'differential', unevaluated(this.findings.best.point), {
      allowance,
    });
  };

  readonly descendFirst = async (run: Run): Promise<void> => {
    const start = this.findings.best;
    const step = run.parallelism > 1 ? STEP.first(run) : undefined;
    const terms = { step, rival: undefined };
    this.isDescendingFirst = true;
    let end = await this.searches.descend(run, start, terms);
    this.hasBrokenDown = end.reported.length > 0;
    if (this.hasBrokenDown)
      end = await this.searches.make(run, 'descent', end, { ...terms, hasBrokenDown: true });
    this.isDescendingFirst = false;
    this.starts.record(start, end);
  };

  /** Wins where the basins are few, or have no pattern. */
  readonly restart = async (run: Run): Promise<void> => {
    const { starts, findings } = this;
    if (this.isFocused) return this.restartInFocus(run);
    const start = await starts.next(run);
    if (!start) return;
    findings.note(run, start);
    const step = STEP.medium * STEP.restartRange ** -run.random.uniform();
    const hopeless = this.isTight ? SEARCH.hopeless : undefined;
    const terms = { step, hopeless, avoidsKnown: start !== findings.best };
    starts.record(start, await this.searches.descend(run, start, terms));
  };

  /** Wins where ripples lie on a trend: each larger population averages out more of them. */
  readonly evolve = (run: Run): Promise<unknown> => {
    const { budget = 0, random, parallelism } = run;
    const { dimension: n } = this.searches;
    const count = this.evolutions++;
    const small = defaultPopulation(n);
    const first =
      parallelism > 1
        ? clamp(EVOLUTION.workers * parallelism, EVOLUTION.least * small, EVOLUTION.most * small)
        : EVOLUTION.least * small * EVOLUTION.growthFor(budget, n);
    const doubled = first * 2 ** (count % EVOLUTION.doublings);
    const affordable =
      count > 0 && parallelism === 1 ? spareOf(run) / EVOLUTION.generations(n) : Infinity;
    const isFromBest = count === 0 || random.uniform() < EVOLUTION.fromBest[this.ground];
    const start = unevaluated(isFromBest ? this.findings.best.point : this.drawn(run));
    return this.searches.make(run, 'evolution', start, {
      step: count === 0 ? EVOLUTION.firstStep : EVOLUTION.laterStep,
      population: Math.round(clamp(affordable, small, doubled)),
      // On rugged ground a lower minimum may lie right next to a known one.
      avoidsKnown: this.ground === 'smooth' && !(count === 0 && this.isWide),
    });
  };

  /** Wins where a better basin tends to lie next to a good one. */
  readonly hop = async (run: Run): Promise<unknown> => {
    const { random } = run;
    const { dimension: n, focus } = this.searches;
    const { point } = this.findings.best;
    const step = STEP.medium * HOP.stepRange ** -random.uniform();
    if (random.uniform() < HOP.byEvolution[this.ground]) {
      const population = Math.round(defaultPopulation(n) * HOP.populationRange ** random.uniform());
      return this.searches.make(run, 'evolution', unevaluated(point), { step, population });
    }
    const direction = vector(run.dimension).map((_, i) =>
      focus?.includes(i) === false ? 0 : random.normal(),
    );
    const [start] = await run.evaluate([move(point, direction, step, run.box)]);
    return start.value < Infinity && this.searches.descend(run, start, { step, avoidsKnown: true });
  };

  readonly scan = (run: Run) => this.searches.make(run, 'scan', this.findings.best, {});

  readonly lattice = (run: Run) => this.searches.make(run, 'lattice', this.findings.best, {});

  /** Another option is judged only after the other variables have been retuned to it. */
  readonly trySwitch = async (run: Run): Promise<void> => {
    const { findings } = this;
    const { point, tries, record } = this.switches.next(findings.best);
    const [start] = await run.evaluate([point]);
    const allowance = SWITCH.retuning(run.dimension - coarseAxesOf(run).length) * (1 + tries);
    const terms = { step: SWITCH.step, allowance };
    const end =
      start.value < Infinity ? await this.searches.make(run, 'model', start, terms) : undefined;
    record(end ?? start, findings.best.value, end?.evaluations ?? 0);
  };

  readonly polish = async (run: Run): Promise<void> => {
    const { findings, switches } = this;
    // A test, or an evolution that ended elsewhere, may have come across the best point.
    if (run.best && this.searches.isIdle) findings.note(run, run.best);
    // While options are untried, the best point is likely to be replaced soon.
    if (findings.isPolished || findings.best.value === Infinity || switches.hasUntried) return;
    if (this.searches.isBestPending && !this.isFinishing) return;
    findings.isPolished = true;
    await this.stepThroughLevels(run);
    await this.searches.make(run, 'descent', findings.best, {
      step: STEP.polish,
      rival: undefined,
    });
  };

  private async screen(run: Run): Promise<void> {
    const { findings } = this;
    const found = await effectiveAmong(run, findings.best, [...findings.best.point.keys()]);
    if (!found?.length) return;
    this.searches.focus = found;
    if (run.best) findings.note(run, run.best);
  }

  /** Clusters would be lost among the idle variables. */
  private async restartInFocus(run: Run): Promise<void> {
    const { dimension: n } = this.searches;
    const samples = await run.evaluate(Array.from({ length: 2 * n + 2 }, () => this.drawn(run)));
    const [start] = samples.sort(byValue);
    if (start.value < Infinity)
      await this.searches.make(run, 'model', start, {
        step: STEP.medium,
        allowance: SCREENING.restart * n,
      });
  }

  /** A random point. The variables that do not matter stay as they are. */
  private drawn({ random, box }: Run): Point {
    const { focus } = this.searches;
    const { point } = this.findings.best;
    return random.pointIn(box).map((x, i) => (focus?.includes(i) === false ? point[i] : x));
  }

  /** Earlier points give the model its first nodes, the best last so that they stay. */
  private followUp(run: Run): Promise<unknown> {
    const { dimension: n } = run;
    const known = (run.known.length > 0 ? run.known : this.warm)
      .slice(0, coarseAxesOf(run).length === 0 ? OPENING.mostKnown * n : 0)
      .map(({ point, value }) => ({ point, value }))
      .reverse();
    const { step, evaluations } =
      OPENING[run.known.length > 0 && known.length > 0 ? 'afterKnown' : 'afterFrugal'];
    return this.searches.make(run, 'model', this.findings.best, {
      step: known.length > 0 ? step : OPENING.stepWithoutNodes,
      allowance: evaluations * n,
      known,
    });
  }

  /** The run steps through the discrete variables after every search that converges, as one that moves nothing does. */
  private async stepThroughLevels(run: Run): Promise<void> {
    const { searches, findings } = this;
    if (run.integerAxes.length === 0) return;
    const end = await run.search(searches.searchers.subspace, {
      start: findings.best,
      hints: { axes: [] },
    });
    findings.note(run, end, true);
  }
}
