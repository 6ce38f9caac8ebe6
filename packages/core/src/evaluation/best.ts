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
  private record: Evaluation | undefined = undefined;
  private readonly point: number[];
  private job = Infinity;
  private step = Infinity;

  constructor(dimension: number) {
    this.point = vector(dimension);
  }

  get evaluation(): Evaluation | undefined {
    if (this.job === Infinity) return undefined;
    return this.record ?? toEvaluation(this.objective, this.point.slice());
  }

  reaches(target: number): boolean {
    return isFeasible(this) && this.objective <= target;
  }

  /** The order is total, so the winner does not depend on when each evaluation arrives. */
  offer(point: Point, reading: Reading, job: number, step: number): boolean {
    const isNumber = typeof reading === 'number';
    const rank = isNumber ? { objective: reading, violation: 0 } : reading;
    if ((compareEvaluations(rank, this) || job - this.job || step - this.step) > 0) return false;
    this.record = isNumber ? undefined : reading;
    for (let i = 0; i < point.length; i++) this.point[i] = point[i];
    this.objective = rank.objective;
    this.violation = rank.violation;
    this.job = job;
    this.step = step;
    return true;
  }
}
