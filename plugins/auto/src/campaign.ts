import {
  move,
  vector,
  type Hints,
  type LocalOptimizer,
  type Run,
  type Sample,
} from '@globalts/core';
import type { Findings } from './findings';
import { smallPopulation, unevaluated, WIDE_STEP } from './moves';
import type { Plan, Strategy, Turn } from './portfolio';
import type { Starts } from './starts';

export interface Searchers {
  readonly model: LocalOptimizer;
  readonly descent: LocalOptimizer;
  readonly evolution: LocalOptimizer;
  readonly scan: LocalOptimizer;
}

/** Beyond this many variables a quadratic model takes too long to build. */
const MOST_FOR_MODEL = 24;
/** The population doubles this often, and then begins small again. */
const DOUBLINGS = 7;

/** Auto's moves where each answer is one number. */
export class Campaign implements Plan {
  allowance = Infinity;
  private readonly smallPopulation: number;
  private evolutions = 0;

  constructor(
    private readonly run: Run,
    readonly findings: Findings,
    private readonly starts: Starts,
    private readonly searchers: Searchers,
  ) {
    this.smallPopulation = smallPopulation(run.dimension);
  }

  strategies(): Strategy[] {
    const scan = (turn: Turn) => this.search(this.searchers.scan, this.findings.best, {}, turn);
    return [
      { name: 'restart', weight: () => 1, act: (turn) => this.restart(turn) },
      { name: 'evolve', weight: () => 1, act: (turn) => this.evolve(turn) },
      { name: 'scan', weight: () => 0.1, act: scan },
      { name: 'hop', weight: () => 0.3, act: (turn) => this.hop(turn) },
    ];
  }

  /** A coarse model leaps over ripples, a descent finishes, and a sum of single terms is scanned. */
  async open(turn: Turn): Promise<void> {
    const { findings, run } = this;
    const { model, descent, scan } = this.searchers;
    const first = findings.best;
    if (first.value === Infinity) return;
    // A start that the user chose is trusted to lie near its minimum.
    const step = run.start ? WIDE_STEP / 4 : WIDE_STEP;
    if (run.dimension <= MOST_FOR_MODEL) {
      findings.note(
        await run.search(model, {
          start: first,
          hints: { step },
          allowance: 6 * (run.dimension + 1),
        }),
      );
    }
    this.starts.record(
      first,
      await this.search(descent, findings.best, { rival: undefined }, turn),
    );
    await this.search(scan, findings.best, { onlyIfSeparable: true }, turn);
  }

  async polish(turn: Turn): Promise<void> {
    const { findings } = this;
    if (findings.isPolished || findings.best.value === Infinity) return;
    findings.isPolished = true;
    await this.search(
      this.searchers.descent,
      findings.best,
      { step: 0.01, rival: undefined },
      turn,
    );
  }

  /** Wins where the basins are few, or have no pattern. */
  private async restart(turn: Turn): Promise<void> {
    const start = await this.starts.next((count) => (turn.cost += count));
    if (!start) return;
    this.findings.note(start);
    this.starts.record(
      start,
      await this.search(this.searchers.descent, start, { step: this.randomStep(3) }, turn),
    );
  }

  /** Wins where ripples lie on a trend: each larger population averages out more of them. */
  private evolve(turn: Turn): Promise<unknown> {
    const { run } = this;
    const count = this.evolutions++;
    const population = Math.max(
      this.smallPopulation * 2 ** (1 + (count % DOUBLINGS)),
      Math.min(run.parallelism, 8 * this.smallPopulation),
    );
    const aim = count === 0 ? this.findings.best.point : run.random.pointIn(run.box);
    return this.search(
      this.searchers.evolution,
      unevaluated(aim.map((x) => x / 2)),
      { step: WIDE_STEP, population },
      turn,
    );
  }

  /** Wins where a better basin tends to lie next to a good one. */
  private async hop(turn: Turn): Promise<unknown> {
    const { run, searchers } = this;
    const { point } = this.findings.best;
    const step = this.randomStep(10);
    if (run.random.uniform() < 0.5)
      return this.search(searchers.evolution, unevaluated(point), { step }, turn);
    const direction = vector(run.dimension).map(() => run.random.normal());
    const [start] = await run.evaluate([move(point, direction, step, run.box)]);
    return start.value < Infinity && this.search(searchers.descent, start, { step }, turn);
  }

  /** Log-uniform, from half the wide step down by the factor `range`. */
  private randomStep(range: number): number {
    return (WIDE_STEP / 2) * range ** -this.run.random.uniform();
  }

  private async search(
    optimizer: LocalOptimizer,
    start: Sample,
    hints: Hints,
    turn: Turn,
  ): Promise<Sample> {
    const { findings } = this;
    const isDescent = optimizer === this.searchers.descent;
    const task = {
      start,
      hints: { rival: findings.best.value, ...hints },
      allowance: isDescent ? Infinity : this.allowance,
    };
    const end = await this.run.search(optimizer, {
      ...task,
      stopNear: isDescent && start !== findings.best ? findings.beaten : undefined,
    });
    turn.cost += end.evaluations;
    if (findings.note(end, isDescent)) turn.hasGained = true;
    if (isDescent && end.value <= findings.best.value) findings.isPolished = true;
    await findings.list(end, start);
    return end;
  }
}
