import type { Box, Point, Sample } from './geometry/point';
import type { Random } from './random';
import type { StopReason } from './result';

/**
 * An algorithm that asks for values by yielding. It yields a point and is sent its value, or
 * yields an array of independent points and is sent an array of values. It may reuse an array once
 * it has been answered.
 */
export type Search<Outcome> = Generator<Point | readonly Point[], Outcome>;

export interface SearchContext {
  /** Where to search. A point outside is evaluated at the nearest point inside. */
  readonly box: Box;
  readonly random: Random;
  /** The number of points after which the search is ended for it. */
  readonly allowance: number;
  /** The task's hints. A search reads those that it knows. */
  readonly hints: Hints;
  /** Hands the global optimizer a further point of interest, which reaches it with the result. */
  readonly report: (sample: Sample) => void;
}

/** Plain data by which a global optimizer suits a search to its start. */
export interface Hints {
  /** The scale on which to begin, in place of the module's own first step. */
  readonly step?: number;
  /** The lowest value known. A search that settles well above it need not be precise. */
  readonly rival?: number;
  /** How many points to ask for at a time, for a search that can choose. */
  readonly population?: number;
  readonly [name: string]: unknown;
}

/** One instance serves many searches at once, so a search keeps its state in the generator. */
export interface LocalOptimizer {
  /** Returns the minimum that it converged to, or nothing if it gave up. */
  search(start: Sample, context: SearchContext): Search<Sample | undefined>;
}

export interface LineStep extends Sample {
  /** The signed length of the last step that succeeded; 0 if the line held no better point. */
  readonly step: number;
}

export interface LineSearch {
  /** Looks for a lower point on both sides of `from`, beginning `step` along a unit `direction`. */
  searchLine(from: Sample, direction: Point, step: number, box: Box): Search<LineStep>;
}

export interface SearchTask {
  readonly start: Sample;
  /** The whole box by default. */
  readonly box?: Box;
  /** The most points that the search may ask for. Its module's own limit applies too. */
  readonly allowance?: number;
  readonly hints?: Hints;
  /** Ends the search, unconverged, when it comes within `radius` of one of these minima that is lower. */
  readonly stopNear?: { readonly minima: readonly Sample[]; readonly radius: number };
}

/** The minimum if the search converged, otherwise the lowest point that it saw. */
export interface SearchResult extends Sample {
  readonly converged: boolean;
  readonly evaluations: number;
  /** What the search passed to `report`. */
  readonly reported: readonly Sample[];
}

/** A point that may be a minimum, and the part of the box in which it was found. */
export interface Candidate {
  readonly point: Point;
  readonly box: Box;
}

/**
 * What a global optimizer works with. When a limit ends the run, the promises that are still open
 * never settle, so an optimizer needs no code for budgets, time or cancelling.
 */
export interface Run {
  /** The number of free variables, at least one. */
  readonly dimension: number;
  readonly box: Box;
  /** The coordinates that are rounded to whole numbers. Searches step through those by themselves. */
  readonly integerAxes: readonly number[];
  readonly random: Random;
  /** How many pieces of work can be in flight. More may be asked for; they wait their turn. */
  readonly parallelism: number;
  /** False if the user prefers busy workers to a run that repeats. */
  readonly ordered: boolean;
  /** Candidates of an earlier run, if the user wants those filtered instead of a new search. */
  readonly candidates: readonly Candidate[] | undefined;
  /** The user's starting point, already evaluated. */
  readonly start: Sample | undefined;
  /** The number of evaluations that the user allows, if they named one. */
  readonly budget: number | undefined;
  /** The value that the user wants reached. The run ends when it is. */
  readonly target: number | undefined;
  /** Evaluations so far. Like all else here, it does not depend on timing. */
  readonly evaluations: number;

  /**
   * Spreads the points over the workers; with `together` they are one piece of work instead.
   * They must not be changed afterwards, because the samples refer to them.
   */
  evaluate(points: readonly Point[], options?: { together?: boolean }): Promise<Sample[]>;
  search(optimizer: LocalOptimizer, task: SearchTask): Promise<SearchResult>;
  /**
   * Lists a sample that this run handed out among the result's minima. Of minima within `radius`
   * of each other (in the max-norm) the lowest stays. Returns whether there was none before.
   * A point that no search has confirmed needs a `label` that says what it is.
   */
  addMinimum(minimum: Sample, radius?: number, label?: string): boolean;
  /** Lists a point among the result's raw candidates. */
  addCandidate(candidate: Sample & Candidate): void;
  /**
   * `conclude` is called when the run ends, for whatever reason, with the best feasible point of
   * all. It can still add minima.
   */
  onEnd(conclude: (best: Sample | undefined) => void): void;
  /** Writes a line to the user's log at debug level. */
  log(message: string): void;
}

export interface GlobalOptimizer {
  /** Resolves to the reason for stopping; `'converged'` if it names none. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- an async method need not return
  optimize(run: Run): Promise<StopReason | void>;
}

/** Decides from which samples a local search is worth starting. It evaluates nothing. */
export interface Clusters {
  /** The distance under which two minima count as one. */
  readonly resolution: number;
  /** `drawn` counts all samples of the run so far, those that were not kept too. */
  addSamples(samples: readonly Sample[], drawn: number): void;
  /** Removes and returns the lowest sample that belongs to no cluster. */
  takeUnclustered(): Sample | undefined;
  /** Records where a search from a taken sample ended. Returns whether that is a new minimum. */
  addSearch(start: Sample, end: Sample): boolean;
}

export interface Clusterizer {
  createClusters(dimension: number): Clusters;
}

/** Returns the next points of a sequence that fills the box [-1, 1]ⁿ. */
export type Sequence = (count: number) => Point[];

export interface Sampler {
  createSequence(dimension: number, random: Random): Sequence;
}

/** What one evaluation of a problem with constraints gives. */
export interface ConstrainedOutcome {
  /** Absent where the penalty spares the objective a point that is infeasible. */
  readonly value?: number;
  readonly inequalities: readonly number[];
  readonly equalities: readonly number[];
}

export type Outcome = number | ConstrainedOutcome;

/** Evaluates the problem in this thread, at a point in the user's coordinates. */
export type Measure = (x: number[]) => Outcome | Promise<Outcome>;

/** Decides where a point is evaluated. It is never given more than `parallelism` at once. */
export interface Evaluator {
  /** The default of `parallelism`. */
  readonly workers: number;
  /** The most points that it can evaluate at once, if that may be fewer than `parallelism`. */
  readonly capacity?: number;
  evaluate(x: number[], measure: Measure): Outcome | Promise<Outcome>;
  /** Called once, however the run ends. */
  close?(): void | Promise<void>;
}

/** Turns a problem with constraints into one without. */
export interface Penalty {
  /** If true, the objective is never called at an infeasible point, and `value` is NaN there. */
  readonly sparesObjective?: boolean;
  /**
   * The value that the optimizer sees at an infeasible point. There is one violation for each
   * constraint, inequalities first: max(0, g(x)) or |h(x)|.
   */
  penalize(value: number, violations: readonly number[]): number;
}
