import type { Objectives } from '../geometry/dominance';
import type { Point, Sample } from '../geometry/point';

/**
 * All that one call of the objective gave. `value` is what `yield point` is sent: `objective` at a
 * feasible point, the penalty's value at another, and +Infinity at one that failed.
 */
export interface Evaluation extends Sample {
  /**
   * The objective without any penalty, negated when maximising. It is +Infinity at a failed point,
   * and NaN where a penalty spared the call.
   */
  readonly objective: number;
  /** With several goals: their values, each negated if it is maximised. A failed point has none. */
  readonly objectives?: Objectives;
  /** The sum of what the constraints are missed by; +Infinity if they gave no numbers. */
  readonly violation: number;
  /** Each holds at or below 0. Named limits come last. A failed point may have none. */
  readonly inequalities: readonly number[];
  /** Each holds at 0, within its tolerance. Named limits come last. A failed point may have none. */
  readonly equalities: readonly number[];
  /** Under a loss they are softened, so that their sum of squares is that loss. */
  readonly residuals: readonly number[];
  /** Under a loss, the residuals before that. */
  readonly plainResiduals?: readonly number[];
  readonly outputs: Readonly<Record<string, number>>;
  /** A search sets it on the minimum that it returns, if only rounding keeps that from its equalities. */
  readonly isWithinRounding?: boolean;
}

export type GoalEvaluation = Evaluation & { readonly objectives: Objectives };

/** Whether there are several goals, and the point succeeded. It need not be feasible. */
export function hasObjectives<T extends Evaluation>(
  evaluation: T,
): evaluation is T & GoalEvaluation {
  return evaluation.objectives !== undefined && evaluation.objective < Infinity;
}

export type Rank = Pick<Evaluation, 'objective' | 'violation'>;

export function isFeasible({ objective, violation }: Rank): boolean {
  return violation === 0 && objective < Infinity;
}

/** Best first: points that succeeded, of those the least violating, and of those the lowest. */
export function compareEvaluations(a: Rank, b: Rank): number {
  if (a.objective < Infinity !== b.objective < Infinity) return a.objective < Infinity ? -1 : 1;
  if (a.violation !== b.violation) return a.violation < b.violation ? -1 : 1;
  return a.objective < b.objective ? -1 : a.objective > b.objective ? 1 : 0;
}

/** An evaluation, or just its value where that says it all. A plain run so builds no records. */
export type Reading = number | Evaluation;

export const FAILED = Infinity;

const NONE = Object.freeze([]);
const NO_OUTPUTS = Object.freeze({});

export function valueOf(reading: Reading): number {
  return typeof reading === 'number' ? reading : reading.value;
}

export function toEvaluation(reading: Reading, point: Point): Evaluation {
  if (typeof reading !== 'number') return { ...reading, point };
  return {
    point,
    value: reading,
    objective: reading,
    violation: reading === FAILED ? Infinity : 0,
    inequalities: NONE,
    equalities: NONE,
    residuals: NONE,
    outputs: NO_OUTPUTS,
  };
}

export function hasConstraints({ inequalities, equalities }: Evaluation): boolean {
  return inequalities.length + equalities.length > 0;
}

/** Tells a whole evaluation from a bare sample, and from a copy of one that was given a new value. */
export function isEvaluation(sample: Sample): sample is Evaluation {
  const { value, objective, violation } = sample as Partial<Evaluation>;
  return violation !== undefined && 'residuals' in sample && (violation > 0 || value === objective);
}

export function sumOfSquares(residuals: readonly number[]): number {
  let sum = 0;
  for (const residual of residuals) sum += residual * residual;
  return sum;
}

/** Whether what is minimised is the sum of the squared residuals, and not another goal. */
export function isFit({ objective, residuals }: Evaluation): boolean {
  return residuals.length > 0 && objective < Infinity && sumOfSquares(residuals) === objective;
}
