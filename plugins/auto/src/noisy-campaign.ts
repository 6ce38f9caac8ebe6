import {
  distance,
  isFeasible,
  type Evaluation,
  type Hints,
  type LocalOptimizer,
  type Point,
  type Run,
} from '@globalts/core';
import { smallPopulation, unevaluated, WIDE_STEP } from './moves';

/** An evolution has reached the floor of the noise when its population has had to grow this much. */
const GROWTH_AT_FLOOR = 3;
/** Below this many evaluations for each variable, all go to the first evolution. */
const LEAST_FOR_RIVALS = 150;
const RIVAL_SIZES = 5;
/** After this share of the budget, a rival could no longer catch up. */
const LATE = 0.75;

/** An evolution that takes one generation at a time, when it is told to. */
class Contender {
  isOver = false;
  latest: Evaluation[] = [];
  /** The last point that it asked for by itself. */
  estimate: Point | undefined;
  private firstSize = Infinity;
  readonly size: number;
  private request:
    { points: readonly Point[]; answer: (evaluations: Evaluation[]) => void } | undefined;
  private ready: Promise<void>;
  private wake: () => void = () => undefined;
  private fault: { cause: unknown } | undefined;

  constructor(
    private readonly run: Run,
    optimizer: LocalOptimizer,
    start: Point,
    hints: Hints,
  ) {
    this.size = hints.population ?? 0;
    this.ready = new Promise((resolve) => (this.wake = resolve));
    const evaluate = (points: readonly Point[]) =>
      new Promise<Evaluation[]>((answer) => {
        this.request = { points, answer };
        this.wake();
      });
    // With a box of its own, a penalty leaves the search alone. Its differences would drown in the noise.
    const task = {
      start: unevaluated(start),
      box: run.box,
      hints: { ...hints, isNoisy: true, isFrugal: run.evaluations < 300 * run.dimension },
      evaluate,
    };
    void run
      .search(optimizer, task)
      .catch((cause: unknown) => (this.fault = { cause }))
      .finally(() => {
        this.isOver = true;
        this.wake();
      });
  }

  get isAtFloor(): boolean {
    return this.isOver || this.latest.length >= GROWTH_AT_FLOOR * this.firstSize;
  }

  /** What a typical point of its latest generation gives. */
  get level(): number {
    const values = this.latest.map(({ value }) => value).sort((a, b) => a - b || 0);
    return values.at(values.length >> 1) ?? Infinity;
  }

  /** The middle of its latest generation. That may be infeasible or fail, so under constraints its neighbours go with it. */
  get nominees(): Point[] {
    const { latest, run } = this;
    if (latest.length === 0) return [];
    const middle = latest[0].point.map(
      (_, i) => latest.reduce((sum, { point }) => sum + point[i], 0) / latest.length,
    );
    const gapOf = ({ point }: Evaluation) => distance(point, middle, 'euclidean');
    const sound = latest.filter(isFeasible).sort((a, b) => gapOf(a) - gapOf(b));
    const lowest = latest.reduce((a, b) => (b.value < a.value ? b : a));
    const isPlain = sound.length === latest.length && run.integerAxes.length === 0;
    return isPlain
      ? [middle]
      : [middle, lowest.point, ...sound.slice(0, 3).map(({ point }) => point)];
  }

  async advance(): Promise<void> {
    await this.ready;
    if (this.fault) throw this.fault.cause;
    const { request } = this;
    if (this.isOver || !request) return;
    const evaluations = await this.run.evaluate(request.points);
    // Batches of other sizes are probes, and no generations.
    if (evaluations.length >= this.size) this.latest = evaluations;
    if (evaluations.length === 1) this.estimate = evaluations[0].point;
    if (this.latest.length > 0) this.firstSize = Math.min(this.firstSize, this.latest.length);
    this.ready = new Promise((resolve) => (this.wake = resolve));
    request.answer(evaluations);
  }
}

/**
 * Auto's way under noise. An evolution averages by growing its population. When it has reached the
 * floor of the noise, rivals look for a lower basin, and the leader gets as many evaluations as they.
 */
export async function searchInNoise(
  run: Run,
  evolution: LocalOptimizer,
  regression: LocalOptimizer,
  isDone: () => boolean,
): Promise<void> {
  const { dimension: n, random, parallelism } = run;
  const small = Math.max(
    Math.round(1.5 * smallPopulation(n)),
    Math.min(parallelism, 16 * smallPopulation(n)),
  );
  const first = run.best?.point ?? random.pointIn(run.box);
  let leader = new Contender(run, evolution, first, {
    step: WIDE_STEP * (run.start ? 0.35 : 0.7),
    population: small,
  });
  let refiner: Contender | undefined;
  let retryFrom = 0;
  const lead = async (until: () => boolean) => {
    while (!until() && !leader.isOver && !isDone()) {
      const { latest } = leader;
      const room = (run.budget ?? Infinity) - run.evaluations;
      const mayRefine =
        latest.length >= Math.max(2 * leader.size, 2 * n, retryFrom) &&
        room > 6 * (n + 1) * (n + 2);
      if (!refiner && mayRefine && run.integerAxes.length === 0 && latest.every(isFeasible))
        refiner = new Contender(run, regression, leader.nominees[0], {
          cloud: latest.map(({ point }) => point),
          workers: parallelism,
        });
      await (refiner ?? leader).advance();
      if (refiner?.isOver) [refiner, retryFrom] = [undefined, 4 * latest.length];
      run.nominate(refiner?.estimate ? [refiner.estimate] : leader.nominees);
    }
  };

  await lead(
    () => (refiner ?? leader.isAtFloor) !== false && run.evaluations >= LEAST_FOR_RIVALS * n,
  );
  for (let round = 0; !isDone(); round++) {
    const before = run.evaluations;
    const population = Math.round(small * 1.5 ** (round % RIVAL_SIZES));
    const rival = new Contender(run, evolution, random.pointIn(run.box), {
      step: WIDE_STEP,
      population,
    });
    const isLate = () => run.evaluations > LATE * (run.budget ?? Infinity) && !leader.isOver;
    while (!rival.isAtFloor && !isLate() && !isDone()) {
      await rival.advance();
      if (rival.level < leader.level) break;
    }
    if (rival.level < leader.level) [leader, refiner, retryFrom] = [rival, undefined, 0];
    const due = 2 * run.evaluations - before;
    await lead(
      () => (refiner ?? leader.isAtFloor) !== false && run.evaluations >= due && !isLate(),
    );
  }
}
