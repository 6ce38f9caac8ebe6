import { clamp, move, vector, type Run } from '@globalts/core';
import type { Findings } from './findings';
import { smallPopulation, unevaluated, WIDE_STEP } from './moves';
import type { Move, Plan, Strategy, Turn } from './portfolio';
import { isRuggedAt } from './ruggedness';
import { Searches, type Searchers } from './searches';
import type { Starts } from './starts';
import { Switches } from './switches';

/** Beyond this many variables a quadratic model takes too long to build. */
const MOST_FOR_MODEL = 24;
const LEAST_FOR_SCAN = 8;
/** With this many workers there is room for a descent and an evolution at once. */
const MANY_WORKERS = 24;
/** The population doubles this often, and then begins small again. */
const DOUBLINGS = 7;
/** Each strategy's share of the evaluations, until one of them finds a better point. */
const WEIGHTS = {
  smooth: { restart: 1, evolve: 0.5, scan: 0.1, hop: 0.1 },
  rugged: { restart: 0.12, evolve: 1, scan: 0.1, hop: 0.2 },
};

/** Auto's moves where each answer is one number. */
export class Campaign implements Plan {
  private readonly searches: Searches;
  private readonly switches: Switches;
  private evolutions = 0;
  private ground: keyof typeof WEIGHTS = 'smooth';

  /** `isWarm` says that the best point comes from a search of the whole box. */
  constructor(
    private readonly run: Run,
    readonly findings: Findings,
    private readonly starts: Starts,
    searchers: Searchers,
    private readonly isWarm: boolean,
  ) {
    this.searches = new Searches(run, findings, searchers);
    this.switches = new Switches(run);
  }

  limit(allowance: number, workers: number): void {
    Object.assign(this.searches, { allowance, workers });
  }

  openings(): Move[] {
    const opening: Move = { name: 'opening', act: (turn) => this.open(turn) };
    if (!this.isWide) return [opening];
    return [
      opening,
      { name: 'descent', act: (turn) => this.descendFirst(turn) },
      { name: 'evolve', act: (turn) => this.evolve(turn) },
    ];
  }

  strategies(): Strategy[] {
    const { run, searches, findings, switches } = this;
    const usual = (name: keyof typeof WEIGHTS.smooth, act: Move['act']) => {
      return { name, act, weight: () => WEIGHTS[this.ground][name] };
    };
    const fromBest = (name: 'scan' | 'lattice') => (turn: Turn) =>
      searches.begin(name, findings.best, {}, turn);
    const switching = {
      name: 'switch',
      weight: () => (switches.hasUntried ? 1000 : 10),
      act: (turn: Turn) => this.trySwitch(turn),
    };
    return [
      ...(run.grid.choiceAxes.length > 0 ? [switching] : []),
      ...(this.orderedLevels > 1
        ? [{ name: 'lattice', weight: () => 1, act: fromBest('lattice') }]
        : []),
      usual('restart', (turn) => this.restart(turn)),
      usual('evolve', (turn) => this.evolve(turn)),
      usual('scan', fromBest('scan')),
      usual('hop', (turn) => this.hop(turn)),
    ];
  }

  async polish(turn: Turn): Promise<void> {
    const { findings, searches, switches } = this;
    // While options are untried, the best point is likely to be replaced soon.
    if (findings.isPolished || findings.best.value === Infinity || switches.hasUntried) return;
    findings.isPolished = true;
    await searches.stepThroughLevels(turn);
    await searches.begin('descent', findings.best, { step: 0.01, rival: undefined }, turn);
  }

  private get isWide(): boolean {
    return this.searches.workers >= MANY_WORKERS;
  }

  /** The number of discrete variables that have an order. */
  private get orderedLevels(): number {
    return this.run.integerAxes.length - this.run.grid.choiceAxes.length;
  }

  /** A start that the user chose is trusted to lie near its minimum. */
  private get firstStep(): number {
    return this.run.start ? WIDE_STEP / 4 : WIDE_STEP;
  }

  /**
   * A coarse model leaps over ripples. Then a sum of single terms is scanned, other rugged ground is
   * left to an evolution, and smooth ground to a descent. With many workers those two run anyway.
   */
  private async open(turn: Turn): Promise<void> {
    const { run, findings, searches, isWide } = this;
    const { dimension: n } = run;
    const { workers } = searches;
    if (findings.best.value === Infinity) return;
    if (this.isWarm) await this.followUp(turn);
    if (run.grid.choiceAxes.length > 0) {
      await searches.stepThroughLevels(turn);
      return this.descendFirst(turn);
    }
    if (n <= MOST_FOR_MODEL && !isWide && !this.isWarm && run.integerAxes.length < n) {
      // After its first 2n points the model asks for one at a time.
      const allowance = workers === 1 ? 2 * n + Math.min(4 * n + 6, 36) : 2 * n + 1;
      await searches.begin('model', findings.best, { step: this.firstStep, allowance }, turn);
    }
    const isMostlyDiscrete = 2 * this.orderedLevels > n;
    const scan = async () => {
      const terms = {
        onlyIfSeparable: true,
        isUrgent: true,
        workers: isWide ? Math.ceil(0.35 * workers) : workers,
      };
      return (await searches.begin('scan', findings.best, terms, turn)).evaluations > 4 * n;
    };
    // In few smooth variables a descent ends sooner than a scan, and confirms its minimum.
    const scansFirst = n >= LEAST_FOR_SCAN || workers > 1;
    const isSeparable = scansFirst && (await scan());
    if (isMostlyDiscrete || (await isRuggedAt(run, findings.best))) this.ground = 'rugged';
    if (isWide || isSeparable) return;
    if (this.ground === 'smooth') await this.descendFirst(turn);
    if ((!scansFirst && (await scan())) || this.ground === 'smooth') return;
    if (isMostlyDiscrete && n > 1) await searches.begin('lattice', findings.best, {}, turn);
    await this.evolve(turn);
  }

  /** Known points give the model its first nodes, the best last so that they stay. */
  private async followUp(turn: Turn): Promise<void> {
    const { dimension: n, known: all, integerAxes } = this.run;
    const known = all
      .slice(0, integerAxes.length === 0 ? 20 * n : 0)
      .map(({ point, value }) => ({ point, value }))
      .reverse();
    const terms =
      known.length > 0
        ? { step: WIDE_STEP / 3, allowance: 10 * n, known }
        : { step: WIDE_STEP / 10, allowance: 30 * n };
    await this.searches.begin('model', this.findings.best, { ...terms, isUrgent: true }, turn);
  }

  private async descendFirst(turn: Turn): Promise<void> {
    const { searches, findings, starts } = this;
    const start = findings.best;
    const step = searches.workers > 1 ? this.firstStep : undefined;
    starts.record(
      start,
      await searches.begin('descent', start, { step, rival: undefined, isUrgent: true }, turn),
    );
  }

  /** Wins where the basins are few, or have no pattern. */
  private async restart(turn: Turn): Promise<void> {
    const { starts, searches, findings } = this;
    const start = await starts.next((count) => (turn.cost += count));
    if (!start) return;
    findings.note(start);
    const terms = { step: this.randomStep(3), avoidsKnown: start !== findings.best };
    starts.record(start, await searches.begin('descent', start, terms, turn));
  }

  /** Wins where ripples lie on a trend: each larger population averages out more of them. */
  private evolve(turn: Turn): Promise<unknown> {
    const { run, searches, findings } = this;
    const { dimension: n, budget = 0, random } = run;
    const count = this.evolutions++;
    const small = smallPopulation(n);
    // A large budget is better begun with a large population, since a small one would be spent in vain.
    const first =
      searches.workers > 1
        ? clamp(searches.workers * 0.6, 1.2 * small, 32 * small)
        : 1.2 * small * clamp((budget / (100 * n)) ** (0.4 + n / 60), 1, 3 + n / 7);
    const isSmooth = this.ground === 'smooth';
    const isFromBest = count === 0 || random.uniform() < (isSmooth ? 0.3 : 0.8);
    const terms = {
      step: WIDE_STEP * (count === 0 ? 0.7 : 0.85),
      population: Math.round(first * 2 ** (count % DOUBLINGS)),
      isUrgent: count === 0 && !isSmooth,
      // On rugged ground a lower minimum may lie right next to a known one.
      avoidsKnown: isSmooth && !(count === 0 && this.isWide),
    };
    const start = unevaluated(isFromBest ? findings.best.point : random.pointIn(run.box));
    return searches.begin('evolution', start, terms, turn);
  }

  /** Wins where a better basin tends to lie next to a good one. */
  private async hop(turn: Turn): Promise<unknown> {
    const { run, searches } = this;
    const { dimension: n, random } = run;
    const { point } = this.findings.best;
    const step = this.randomStep(8);
    if (random.uniform() < (this.ground === 'rugged' ? 0.9 : 0.5)) {
      const population = Math.round(smallPopulation(n) * 3 ** random.uniform());
      return searches.begin('evolution', unevaluated(point), { step, population }, turn);
    }
    const direction = vector(n).map(() => random.normal());
    const [start] = await run.evaluate([move(point, direction, step, run.box)]);
    return (
      start.value < Infinity && searches.begin('descent', start, { step, avoidsKnown: true }, turn)
    );
  }

  /** Another option is judged only after the other variables have been retuned to it. */
  private async trySwitch(turn: Turn): Promise<void> {
    const { run, findings, searches, switches } = this;
    const { point, tries, record } = switches.next(findings.best);
    const [start] = await run.evaluate([point]);
    turn.cost++;
    const continuous = run.dimension - run.integerAxes.length;
    const terms = { step: 0.75 * WIDE_STEP, allowance: (7 * continuous + 3) * (1 + tries) };
    record(
      start.value < Infinity ? await searches.begin('model', start, terms, turn) : start,
      findings.best.value,
    );
    // The cache answers a retuning that was made before. If that were free, it would take every turn.
    if (turn.cost === 1) turn.cost += terms.allowance;
  }

  /** Log-uniform, from half the wide step down by the factor `range`. */
  private randomStep(range: number): number {
    return (WIDE_STEP / 2) * range ** -this.run.random.uniform();
  }
}
