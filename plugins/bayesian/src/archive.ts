import {
  compareEvaluations,
  distance,
  thinned,
  type Evaluation,
  type GoalEvaluation,
  type Point,
} from '@globalts/core';

const MOST_KEPT = 2000;

/** The evaluations that models are fitted to. Of very many it keeps the best and the latest. */
export class Archive {
  private all: Evaluation[] = [];
  private keys = new Set<string>();
  /** Changes with every value that is added. */
  digest = 0;

  get size(): number {
    return this.all.length;
  }

  add(evaluations: readonly Evaluation[]): void {
    for (const evaluation of evaluations) {
      this.all.push({ ...evaluation, residuals: [], plainResiduals: undefined });
      this.digest =
        Math.sin(7 * this.digest + 1) + (Number.isFinite(evaluation.value) ? evaluation.value : 0);
      this.keys.add(evaluation.point.join());
    }
    if (this.all.length <= MOST_KEPT) return;
    this.all = [...new Set([...this.best(MOST_KEPT / 4), ...this.all.slice(-MOST_KEPT / 2)])];
    this.keys = new Set(this.all.map(({ point }) => point.join()));
  }

  has(point: Point): boolean {
    return this.keys.has(point.join());
  }

  best(count: number): Evaluation[] {
    return this.all.toSorted(compareEvaluations).slice(0, count);
  }

  nearest(point: Point, count: number): Evaluation[] {
    return this.all
      .map((evaluation) => ({ evaluation, gap: distance(evaluation.point, point, 'euclidean') }))
      .sort((a, b) => a.gap - b.gap)
      .slice(0, count)
      .map(({ evaluation }) => evaluation);
  }

  /** At most `count` for several goals: some from all over the front, and the latest. */
  around(front: readonly GoalEvaluation[], count: number): Evaluation[] {
    if (this.size <= count) return this.all;
    const latest = this.all.slice(-count / 2);
    const isLatest = ({ point }: Evaluation) => latest.some((each) => each.point === point);
    return [...thinned(front, count / 2).filter((member) => !isLatest(member)), ...latest];
  }

  /** At most `count` that show the whole box: the best, and the rest evenly from near to far. */
  overview(count: number): Evaluation[] {
    if (this.size <= count) return this.all;
    const best = this.best(count / 4);
    const chosen = new Set(best);
    const others = this.nearest(best[0].point, Infinity).filter((each) => !chosen.has(each));
    const room = count - best.length;
    // The far ones are the fewest for the space that they cover.
    const rankOf = (k: number) => k + Math.floor((others.length - room) * Math.sqrt(k / room));
    return [...best, ...Array.from({ length: room }, (_, k) => others[rankOf(k)])];
  }
}
