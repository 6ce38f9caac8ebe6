interface Reserve {
  readonly budget: number;
  readonly size: () => number;
  readonly work: () => Promise<void>;
  /** Its size when it was spent. */
  spent?: number;
}

/** The ends of budgets that modules keep for themselves. The one that was added first comes last. */
export class Reserves {
  private readonly all: Reserve[] = [];

  add(budget: number, size: () => number, work: () => Promise<void>): void {
    this.all.push({ budget, size, work });
  }

  /** The reserve that is reached first, and after how many evaluations. */
  next(): { from: number; spend: () => Promise<void> } | undefined {
    const kept = new Map<number, number>();
    let first: { from: number; spend: () => Promise<void> } | undefined;
    for (const reserve of this.all) {
      const size = reserve.spent ?? Math.max(Math.floor(reserve.size()), 0);
      const total = (kept.get(reserve.budget) ?? 0) + size;
      const from = reserve.budget - total;
      kept.set(reserve.budget, total);
      if (reserve.spent !== undefined || !(size > 0) || from >= (first?.from ?? Infinity)) continue;
      const spend = () => {
        reserve.spent = size;
        return reserve.work();
      };
      first = { from, spend };
    }
    return first;
  }
}
