import {
  distance,
  isFeasible,
  type Evaluation,
  type Hints,
  type LocalOptimizer,
  type Point,
  type Run,
} from '@globalts/core';
import { unevaluated } from './findings';
import { NOISE } from './tuning';

/** An evolution that takes one generation at a time, when it is told to. */
export class Contender {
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
    const task = { start: unevaluated(start), box: run.box, hints, evaluate };
    void run
      .search(optimizer, task)
      .catch((cause: unknown) => (this.fault = { cause }))
      .finally(() => {
        this.isOver = true;
        this.wake();
      });
  }

  get isAtFloor(): boolean {
    return this.isOver || this.latest.length >= NOISE.growthAtFloor * this.firstSize;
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
      : [middle, lowest.point, ...sound.slice(0, NOISE.soundNominees).map(({ point }) => point)];
  }

  async advance(turn: Run): Promise<void> {
    await this.ready;
    if (this.fault) throw this.fault.cause;
    const { request } = this;
    if (this.isOver || !request) return;
    const evaluations = await turn.evaluate(request.points);
    // Batches of other sizes are probes, and no generations.
    if (evaluations.length >= this.size) this.latest = evaluations;
    if (evaluations.length === 1) this.estimate = evaluations[0].point;
    if (this.latest.length > 0) this.firstSize = Math.min(this.firstSize, this.latest.length);
    this.ready = new Promise((resolve) => (this.wake = resolve));
    request.answer(evaluations);
  }
}
