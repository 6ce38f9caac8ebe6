import type { Findings } from './findings';

export interface Turn {
  /** Evaluations spent. */
  cost: number;
  /** Whether a notably better point was found. */
  hasGained: boolean;
}

export interface Strategy {
  /** Its share of the evaluations, against the others'. */
  readonly weight: number;
  readonly attempt: () => Promise<Turn>;
}

/** The moves that suit one kind of problem. */
export interface Plan {
  /** The most evaluations that a search other than a descent may take. */
  allowance: number;
  readonly findings: Findings;
  /** What is done once, before the strategies take turns. */
  open(): Promise<void>;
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

  /** The strategies first take their turns in the given order, `typicalCost` apart. */
  constructor(strategies: readonly Strategy[], typicalCost: number) {
    this.accounts = strategies.map((strategy, i) => ({
      strategy,
      usage: i * typicalCost,
      lastCost: typicalCost,
    }));
  }

  /** Gives a turn to the strategy that is furthest behind its share. */
  async takeTurn(): Promise<void> {
    const account = this.accounts.reduce((a, b) => (b.usage < a.usage ? b : a));
    const { strategy, lastCost: estimate } = account;
    // Charging in advance keeps turns that run side by side from all going to one strategy.
    const advance = estimate / strategy.weight;
    account.usage += advance;
    const { cost, hasGained } = await strategy.attempt();
    if (hasGained) this.champion = strategy;
    account.lastCost = cost + 1;
    account.usage +=
      account.lastCost / (strategy.weight * (strategy === this.champion ? 2 : 1)) - advance;
  }
}
