export type StopReason =
  | 'converged'
  | 'target'
  | 'maxEvaluations'
  | 'maxSeconds'
  | 'stallEvaluations'
  | 'maxIterations'
  | 'maxSamples'
  | 'maxLocalSearches'
  | 'maxLocalOptima'
  | 'stalled'
  | 'exhausted'
  | 'outage'
  | 'aborted'
  | 'error'
  // Any optimizer may name a reason of its own.
  | (string & {});

export interface Minimum<X = number[]> {
  x: X;
  value: number;
  /** Present where no search converged on the point, such as `'best box'` from Direct. */
  label?: string;
}

/** One constraint at the best point. It has the limits that were set for it. */
export interface ConstraintStatus {
  /** The name of an output, or else such as `inequalities[0]`. */
  name: string;
  value: number;
  min?: number;
  max?: number;
  equals?: number;
  satisfied: boolean;
  /** Whether it holds, and the value lies on its limit. */
  active: boolean;
}

/** A point of the trade-off between several goals. */
export interface FrontPoint<X = number[], Outputs = Record<string, number>> {
  x: X;
  outputs: Outputs;
}

export interface Result<X = number[], Outputs = Record<string, number>> {
  /** The best point evaluated, feasible ones first. With several goals it is a balanced member of the front. */
  x: X;
  /** The objective at `x`, without any penalty. With several goals it is the first of them. */
  value: number;
  /** With `noisy`: that of `value`, which is then the mean of fresh repeats at `x`. */
  standardError?: number;
  feasible: boolean;
  /** If no point was feasible: the sum of the violations at `x`, which is the least seen. */
  violation?: number;
  /** The objective's outputs at `x`, by name. */
  outputs: Outputs;
  constraints: ConstraintStatus[];
  /** What one should know before trusting the result, in sentences. */
  warnings: string[];
  /** How near to 0 each equality had to be, where the run adapted that to the problem. */
  equalityTolerances?: number[];
  /** The names of the free variables in which `x` lies on a bound: x1, x2, … if they have none. */
  onBounds: string[];
  /** Present if the run maximised. `minima` then holds the maxima. */
  maximize?: true;
  /** With several goals: the direction of each, in their order. */
  goals?: Record<string, 'min' | 'max'>;
  /** With several goals: the feasible evaluations that no other beats in all, from the best in the first on. */
  front?: FrontPoint<X, Outputs>[];
  /** Calls of the objective. */
  evaluations: number;
  /** Points that gave NaN or +Infinity, or that threw and were skipped. */
  failures: number;
  /** Present if there were any: probes for an outage, and the calls that one took. They are not among the evaluations. */
  lostCalls?: number;
  localSearches: number;
  stopReason: StopReason;
  seed: number;
  seconds: number;
  /** The distinct points where a search converged, best first. */
  minima: Minimum<X>[];
}

export interface Progress<X = number[]> {
  evaluations: number;
  failures: number;
  /** The number of minima found. */
  minima: number;
  /** With several goals: the number of points on the front. */
  front?: number;
  seconds: number;
  /** The limits in force. */
  maxEvaluations?: number;
  maxSeconds?: number;
  /** Absent until a point has succeeded. */
  best?: Minimum<X> & { feasible: boolean; violation?: number };
}

/** A winston logger fits, and so does `console`. */
export interface Logger {
  debug(message: string): unknown;
  info(message: string): unknown;
  warn(message: string): unknown;
}
