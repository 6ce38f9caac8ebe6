export type StopReason =
  | 'converged'
  | 'target'
  | 'maxEvaluations'
  | 'maxSeconds'
  | 'maxIterations'
  | 'maxSamples'
  | 'maxLocalSearches'
  | 'maxLocalOptima'
  | 'stalled'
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

/** An unfiltered candidate for a minimum, with the bounds of the subdomain that it came from. */
export interface RawCandidate<X = number[]> {
  x: X;
  value: number;
  lower: X;
  upper: X;
}

export interface Result<X = number[]> {
  /** The best point evaluated, feasible ones first. */
  x: X;
  /** The objective at `x`, without any penalty. */
  value: number;
  feasible: boolean;
  /** If no point was feasible: the sum of the violations at `x`, which is the least seen. */
  violation?: number;
  /** How near to 0 each equality had to be, where the run adapted that to the problem. */
  equalityTolerances?: number[];
  /** The names of the free variables in which `x` lies on a bound: x1, x2, … if they have none. */
  onBounds: string[];
  /** Present if the run maximised. `minima` then holds the maxima. */
  maximize?: true;
  /** Calls of the objective. */
  evaluations: number;
  /** Points that gave NaN or +Infinity, or that threw and were skipped. */
  failures: number;
  localSearches: number;
  stopReason: StopReason;
  seed: number;
  seconds: number;
  /** The distinct points where a search converged, best first. */
  minima: Minimum<X>[];
  /** From an optimizer that filters its minima out of candidates, as Ssa does. */
  candidates?: RawCandidate<X>[];
}

export interface Progress<X = number[]> {
  evaluations: number;
  failures: number;
  /** The number of minima found. */
  minima: number;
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
