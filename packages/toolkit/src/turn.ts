import { deriveRun, type Point, type Run } from '@globalts/core';

export interface TurnTerms {
  /** While there is one, all points wait for workers with it. */
  readonly priority: () => number | undefined;
  /** Whether a search that begins now may be held up between two requests. */
  readonly mayPause: () => boolean;
}

/** One piece of work in a portfolio. It gets a run of its own, which counts its evaluations and can hold it up. */
export class Turn {
  cost = 0;
  isOver = false;
  private pauseAt = Infinity;
  private proceed: () => void;
  private settle: { resolve: () => void; reject: (cause: unknown) => void } | undefined;

  constructor(run: Run, terms: TurnTerms, work: (run: Run) => Promise<unknown>) {
    const end = () => {
      this.isOver = true;
      this.settle?.resolve();
    };
    this.proceed = () =>
      void work(this.metered(run, terms)).then(end, (cause: unknown) => this.settle?.reject(cause));
  }

  /** Goes on until it is over, or asks for more after so many evaluations. */
  advance(evaluations: number): Promise<void> {
    this.pauseAt = this.cost + evaluations;
    return new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
      this.proceed();
    });
  }

  private pause(): Promise<void> {
    this.pauseAt = Infinity;
    this.settle?.resolve();
    return new Promise((resolve) => (this.proceed = resolve));
  }

  private metered(run: Run, { priority, mayPause }: TurnTerms): Run {
    const ask = (points: readonly Point[], options?: object) => {
      this.cost += points.length;
      return run.evaluate(points, { priority: priority(), ...options });
    };
    const evaluate: Run['evaluate'] = (...request) =>
      this.cost < this.pauseAt ? ask(...request) : this.pause().then(() => ask(...request));
    return deriveRun(run, {
      get parallelism() {
        return priority() === undefined ? 1 : run.parallelism;
      },
      evaluate,
      search: async (optimizer, task) => {
        const outlastsSlice = this.cost + (task.allowance ?? Infinity) > this.pauseAt && mayPause();
        if (!task.evaluate && (outlastsSlice || priority() !== undefined))
          return run.search(optimizer, { ...task, evaluate });
        const end = await run.search(optimizer, task);
        // A search with a function of its own has its points counted where that asks for them.
        if (!task.evaluate) this.cost += end.evaluations;
        return end;
      },
    });
  }
}
