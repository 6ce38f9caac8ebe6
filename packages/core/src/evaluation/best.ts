import { vector, type Point } from '../geometry/point';
import {
  compareEvaluations,
  isFeasible,
  toEvaluation,
  type Evaluation,
  type Reading,
} from './evaluation';

/** The best of the evaluations offered. Of equal ones it is the one that was asked for first. */
export class Best {
  objective = Infinity;
  violation = Infinity;
  private whole: Evaluation | undefined = undefined;
  private readonly point: number[];
  private copy: Best['sample'] = undefined;
  private job = Infinity;
  private step = Infinity;

  constructor(dimension: number) {
    this.point = vector(dimension);
  }

  get exists(): boolean {
    return this.job !== Infinity;
  }

  /** Absent if the best is a plain number. */
  get record(): Evaluation | undefined {
    return this.whole;
  }

  get evaluation(): Evaluation | undefined {
    if (!this.exists) return undefined;
    return this.whole ?? toEvaluation(this.objective, this.point.slice());
  }

  /** A copy, which is shared until there is a better point. */
  get sample(): { point: Point; objective: number } | undefined {
    return this.exists
      ? (this.copy ??= { point: this.point.slice(), objective: this.objective })
      : undefined;
  }

  reaches(target: number): boolean {
    return isFeasible(this) && this.objective <= target;
  }

  offerTo(other: Best): void {
    if (this.exists) other.offer(this.point, this.whole ?? this.objective, this.job, this.step);
  }

  /** The order is total, so the winner does not depend on when each evaluation arrives. */
  offer(point: Point, reading: Reading, job: number, step: number): boolean {
    const isNumber = typeof reading === 'number';
    // Nearly every offer ends here.
    if (isNumber && this.violation === 0 && reading > this.objective) return false;
    const rank = isNumber ? { objective: reading, violation: 0 } : reading;
    if ((compareEvaluations(rank, this) || job - this.job || step - this.step) > 0) return false;
    this.copy = undefined;
    this.whole = isNumber ? undefined : reading;
    for (let i = 0; i < point.length; i++) this.point[i] = point[i];
    this.objective = rank.objective;
    this.violation = rank.violation;
    this.job = job;
    this.step = step;
    return true;
  }
}
