import type { Evaluation, Point, Run, SearchTask } from '@globalts/core';

interface Request {
  readonly points: readonly Point[];
  readonly answers: Evaluation[];
  /** The lowest goes first. */
  readonly rank: number;
  readonly resolve: (answers: Evaluation[]) => void;
}

/** Puts a search before all that are not urgent. */
const URGENT = 1e-9;

/**
 * Runs several strands of work in step, so that each round has one point for each worker. Older
 * searches go first, and new strands are begun for the workers that they leave idle.
 */
export class Rounds {
  /** The run for the strands. Each may have one request open at a time. */
  readonly run: Run;
  private requests: Request[] = [];
  private readonly strands = new Set<Promise<unknown>>();
  private isReleased = false;
  private searches = 0;
  private wake: () => void = () => undefined;
  private fault: { cause: unknown } | undefined = undefined;

  constructor(private readonly bare: Run) {
    const overrides: Partial<Run> = {
      // A probe or two costs the others nothing, and holds up a whole strand.
      evaluate: (points) => this.ask(points, points.length <= 2 ? 0 : ++this.searches),
      search: (optimizer, task) => {
        if (this.isReleased) return bare.search(optimizer, task);
        const rank = ++this.searches * (task.hints?.isUrgent ? URGENT : 1);
        const evaluate: SearchTask['evaluate'] = (points) => this.ask(points, rank);
        return bare.search(optimizer, { ...task, evaluate });
      },
    };
    this.run = Object.assign(Object.create(bare) as Run, overrides);
  }

  begin(work: () => Promise<unknown>): void {
    const strand = work();
    this.strands.add(strand);
    void strand
      .catch((cause: unknown) => (this.fault ??= { cause }))
      .finally(() => {
        this.strands.delete(strand);
        this.wake();
      });
  }

  /** From now on each strand goes at its own pace. Returns those that have not ended. */
  release(): Promise<unknown>[] {
    this.isReleased = true;
    for (const { points, answers, resolve } of this.requests.splice(0))
      void this.bare
        .evaluate(points.slice(answers.length))
        .then((rest) => resolve([...answers, ...rest]));
    return [...this.strands];
  }

  /** Evaluates one round. `filler` is begun for as long as there is room in it. */
  async next(filler: () => Promise<unknown>): Promise<void> {
    const { parallelism } = this.bare;
    await this.settle();
    for (let tries = 0; this.demand < parallelism && tries < parallelism; tries++) {
      this.begin(filler);
      await this.settle();
    }

    let room = parallelism;
    const shares = this.requests
      .sort((a, b) => a.rank - b.rank)
      .map(({ points, answers }) => {
        const share = points.slice(answers.length, answers.length + room);
        room -= share.length;
        return share;
      });
    const evaluations = await this.bare.evaluate(shares.flat());
    let place = 0;
    this.requests = this.requests.filter(({ points, answers, resolve }, k) => {
      answers.push(...evaluations.slice(place, (place += shares[k].length)));
      if (answers.length === points.length) resolve(answers);
      return answers.length < points.length;
    });
  }

  private get demand(): number {
    return this.requests.reduce(
      (sum, { points, answers }) => sum + points.length - answers.length,
      0,
    );
  }

  /** Waits until every strand has asked for its next points, or ended. */
  private async settle(): Promise<void> {
    while (this.requests.length < this.strands.size)
      await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.fault) throw this.fault.cause;
  }

  private ask(points: readonly Point[], rank: number): Promise<Evaluation[]> {
    if (this.isReleased || points.length === 0) return this.bare.evaluate(points);
    return new Promise((resolve) => {
      this.requests.push({ points, answers: [], rank, resolve });
      this.wake();
    });
  }
}
