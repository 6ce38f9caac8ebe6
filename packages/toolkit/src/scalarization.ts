import {
  byValue,
  compareEvaluations,
  deriveRun,
  hasObjectives,
  Random,
  type Evaluation,
  type GlobalOptimizer,
  type History,
  type Objectives,
  type Run,
} from '@globalts/core';

export interface ScalarizationTerms {
  /** Turns the goals into the one number to minimise. */
  readonly aim: (objectives: Objectives) => number;
  /** What that is multiplied by, so that it is in the first goal's unit, as the penalty is. */
  readonly unit: number;
  /** Scalarizations with one seed draw the same samples, which only the first has to pay for. */
  readonly seed: number;
  /** What the optimizer is told that it may spend. */
  readonly budget?: number;
}

const MOST_KNOWN = 100;
/** An optimizer is held up after so many points that were known already, for each that it may pay for. */
const MOST_REPEATS = 100;

/**
 * Lets an optimizer that knows one objective work on a run with several. It starts from the best of
 * all evaluations so far, pays for none of them again, and goes on only when it is told to.
 */
export class Scalarization {
  isOver = false;
  private best: Evaluation | undefined;
  private paid = 0;
  private readonly shards: { close(): void }[] = [];
  private room = 0;
  private waiting: (() => void)[];
  private pause: { resolve: () => void; reject: (cause: unknown) => void } | undefined;

  constructor(
    private run: Run,
    optimizer: GlobalOptimizer,
    private readonly terms: ScalarizationTerms,
  ) {
    const end = () => {
      this.isOver = true;
      this.pause?.resolve();
    };
    const fail = (cause: unknown) => this.pause?.reject(cause);
    this.waiting = [() => void (async () => optimizer.optimize(this.derive()))().then(end, fail)];
  }

  /** Resolves when the optimizer has ended, or asks for more after so many evaluations of this run. */
  advance(run: Run, evaluations: number): Promise<void> {
    [this.run, this.room] = [run, evaluations];
    return new Promise((resolve, reject) => {
      this.pause = { resolve, reject };
      for (const proceed of this.waiting.splice(0)) proceed();
      if (this.isOver) resolve();
    });
  }

  /** Frees what an optimizer that is not to go on keeps on the workers. */
  close(): void {
    for (const shard of this.shards.splice(0)) shard.close();
  }

  private readonly openShard: Run['openShard'] = (optimizer, setup) => {
    const shard = this.run.openShard<never, never>(optimizer, setup);
    this.shards.push(shard);
    return shard;
  };

  private readonly rescore = (evaluation: Evaluation): Evaluation => {
    if (!hasObjectives(evaluation)) return evaluation;
    const objective = this.terms.unit * this.terms.aim(evaluation.objectives);
    return this.run.judge({ ...evaluation, objective, value: objective, residuals: [] });
  };

  private readonly evaluate: Run['evaluate'] = async (points, options) => {
    while (this.room <= 0) {
      this.pause?.resolve();
      await new Promise<void>((proceed) => this.waiting.push(proceed));
    }
    const { run } = this;
    const part = Math.max(run.parallelism * Math.ceil(this.room / run.parallelism), 1);
    if (points.length > part) {
      const first = await this.evaluate(points.slice(0, part), options);
      return first.concat(await this.evaluate(points.slice(part), options));
    }
    const earlier = points.map((point) => run.history.at(point));
    const fresh = points.filter((_, k) => !earlier[k]);
    this.room -= fresh.length + (points.length - fresh.length) / MOST_REPEATS;
    const answers = (await run.evaluate(fresh, options)).reverse();
    this.paid += fresh.length;
    return points.map((point, k) => {
      const evaluation = this.rescore({ ...(earlier[k] ?? answers.pop()), point } as Evaluation);
      if (evaluation.objective < Infinity && compareEvaluations(evaluation, this.best ?? NONE) < 0)
        this.best = evaluation;
      return evaluation;
    });
  };

  private derive(): Run {
    const { run, rescore, evaluate, terms } = this;
    const all = [...new Set([...run.front, ...run.history.all()])].filter(hasObjectives);
    const ranked = all.map(rescore).sort(byValue);
    const known = [
      ...new Map(ranked.slice(0, MOST_KNOWN).map((e) => [e.point.join(), e])).values(),
    ];
    this.best = known.toSorted(compareEvaluations).at(0);
    const progress = () => ({ evaluations: this.paid, best: this.best });
    const ignore = () => undefined;
    return deriveRun(run, {
      ...{ goalCount: 1, front: [], isFit: false, budget: terms.budget },
      ...{ known, start: known.at(0), starts: [], random: new Random(terms.seed) },
      // What it finds out about its own objective says nothing about the front.
      ...{ addMinimum: () => true, addToResult: ignore, onEnd: ignore, reserve: ignore },
      get evaluations() {
        return progress().evaluations;
      },
      get best() {
        return progress().best;
      },
      history: rescored(run.history, rescore),
      evaluate,
      openShard: this.openShard,
      search: (local, task) =>
        run.search(local, { ...task, rescore, evaluate: task.evaluate ?? evaluate }),
      scaleConstraints: (scales, earlier) => run.scaleConstraints(scales, earlier).map(rescore),
    });
  }
}

const NONE = { objective: Infinity, violation: Infinity };

function rescored(history: History, rescore: (evaluation: Evaluation) => Evaluation): History {
  return {
    get size() {
      return history.size;
    },
    all: () => history.all().map(rescore),
    nearest: (point, count) => history.nearest(point, count).map(rescore),
    at(point) {
      const found = history.at(point);
      return found && rescore(found);
    },
  };
}
