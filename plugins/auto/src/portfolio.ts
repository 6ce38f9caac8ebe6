import type { Run } from '@globalts/core';
import type { Findings } from './findings';

export interface Turn {
  /** Evaluations spent. */
  cost: number;
  /** Whether a notably better point was found. */
  hasGained: boolean;
}

export interface Move {
  readonly name: string;
  readonly act: (turn: Turn) => Promise<unknown>;
}

export interface Strategy extends Move {
  /** Its share of the evaluations, against the others'. With 0 it waits. */
  readonly weight: () => number;
  /** It takes no place in the order of the first turns, so it goes first whenever it has a weight. */
  readonly isUrgent?: boolean;
}

/** The moves that suit one kind of problem. */
export interface Plan {
  readonly findings: Findings;
  /** Sets the most evaluations for a search other than a descent, and the points that a round holds. */
  limit(allowance: number, workers: number): void;
  /** What is done once and side by side, before the strategies take turns. */
  openings(): Move[];
  /** Ends every turn. */
  polish(turn: Turn): Promise<void>;
  strategies(): Strategy[];
}

interface Account {
  readonly strategy: Strategy;
  /** Evaluations divided by the weight that the strategy had when it spent them. */
  usage: number;
  lastCost: number;
}

/** Shares the evaluations among strategies by weight. The one that found the best point counts double. */
export class Portfolio {
  private readonly accounts: Account[];
  private champion: Strategy | undefined = undefined;

  /** The strategies first take their turns in the plan's order, `typicalCost` apart. */
  constructor(
    private readonly run: Run,
    private readonly plan: Plan,
    typicalCost: number,
  ) {
    this.accounts = plan.strategies().map((strategy, i, all) => ({
      strategy,
      usage: strategy.isUrgent
        ? 0
        : all.slice(0, i).filter(({ isUrgent }) => !isUrgent).length * typicalCost,
      lastCost: typicalCost,
    }));
  }

  /** Gives a turn to the strategy that is furthest behind its share. */
  async takeTurn(): Promise<void> {
    const ready = this.accounts.filter(({ strategy }) => strategy.weight() > 0);
    const account = ready.reduce((a, b) => (b.usage < a.usage ? b : a));
    // One that waits saves nothing up.
    for (const other of this.accounts) other.usage = Math.max(other.usage, account.usage);
    const { strategy, lastCost: estimate } = account;
    const weight = strategy.weight();
    // Charging in advance keeps turns that run side by side from all going to one strategy.
    const advance = estimate / weight;
    account.usage += advance;
    const { cost, hasGained } = await this.play(strategy);
    if (hasGained) this.champion = strategy;
    account.lastCost = cost + 1;
    account.usage += account.lastCost / (weight * (strategy === this.champion ? 2 : 1)) - advance;
  }

  async play({ name, act }: Move): Promise<Turn> {
    const turn = { cost: 0, hasGained: false };
    await act(turn);
    await this.plan.polish(turn);
    const gain = turn.hasGained ? `, down to ${this.plan.findings.best.value}` : '';
    this.run.log(`${name}: ${turn.cost} evaluations${gain}`);
    return turn;
  }
}
