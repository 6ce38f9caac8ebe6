import type { Evaluation, GoalEvaluation } from './evaluation/evaluation';
import type { Box, Point, Sample } from './geometry/point';
import type { Hints } from './hints';
import type { UserPoint } from './problem/variables';
import type { Random } from './random';
import type { Logger, StopReason } from './result';

/**
 * An algorithm that asks for values by yielding. It yields a point and is sent its value, or
 * yields an array of independent points and is sent an array of values. It may reuse an array once
 * it has been answered.
 */
export type Search<Outcome> = Generator<Point | readonly Point[], Outcome>;

/**
 * The discrete variables. An integer, a choice, a list of values and a step are all searched as
 * whole numbers, and all are among the `integerAxes`.
 */
export interface Grid {
  /** The coordinates whose whole numbers stand for choices, and so have no order. */
  readonly choiceAxes: readonly number[];
  /** For each coordinate, how many values it can take: Infinity if it is continuous. */
  readonly levels: readonly number[];
  /** The point with one discrete variable rounded, and then changed by `count` levels within its bounds. */
  readonly step: (point: Point, axis: number, count: number) => Point;
  /** The one form of all the points that round to the same levels. An absent variable is at its middle there. */
  readonly snap: (point: Point) => Point;
  /** Present if some variables exist only for some levels of others. */
  readonly conditions?: {
    /** The coordinates on which others depend. */
    readonly switchAxes: readonly number[];
    /** The coordinates that have no effect at this point. */
    readonly absentAt: (point: Point) => readonly number[];
  };
}

/** The way between a coordinate and the user's value of its variable. */
export interface Units {
  /** The coordinates whose range is so huge that they are spread unevenly over it. */
  readonly stretchedAxes: readonly number[];
  /** The place of each coordinate among the user's variables, of which some may be fixed. */
  readonly positions: readonly number[];
  /** For a choice it is the index. */
  readonly valueAt: (axis: number, coordinate: number) => number;
  /** A value beyond a bound gives that bound. */
  readonly coordinateOf: (axis: number, value: number) => number;
}

export interface SearchContext {
  /** Where to search. A point outside is evaluated at the nearest point inside. */
  readonly box: Box;
  /** The coordinates that are rounded to whole numbers. The run steps through those after a search. */
  readonly integerAxes: readonly number[];
  readonly grid: Grid;
  /** Absent where another search has changed the coordinates. */
  readonly units?: Units;
  readonly random: Random;
  /** The number of points after which the search is ended for it. */
  readonly allowance: number;
  /** The task's hints. A search reads those that it knows. */
  readonly hints: Hints;
  /** Hands the global optimizer a further point of interest, which reaches it with the result. */
  readonly report: (sample: Sample) => void;
  /** `yield* evaluate(points)` asks as `yield points` does, but is sent whole evaluations. */
  readonly evaluate: (points: readonly Point[]) => Search<Evaluation[]>;
  /** The `historySize` earlier evaluations that lie nearest to the start, nearest first. */
  readonly history: readonly Evaluation[];
  /** The task's inner optimizer, for a search that drives another. */
  readonly inner?: LocalOptimizer;
}

/** One instance serves many searches at once, so a search keeps its state in the generator. */
export interface LocalOptimizer {
  /** How many earlier evaluations it wants in `context.history`. */
  readonly historySize?: number;
  /** True if it reads the constraints itself, so that a penalty need not guide it. */
  readonly handlesConstraints?: boolean;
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
  /** A whole evaluation reaches the search as one. */
  readonly start: Sample;
  /** The whole box by default. */
  readonly box?: Box;
  /** The most points that the search may ask for. Its module's own limit applies too. */
  readonly allowance?: number;
  readonly hints?: Hints;
  /** Ends the search, unconverged, when it comes within `radius` of one of these minima that is lower. */
  readonly stopNear?: { readonly minima: readonly Sample[]; readonly radius: number };
  /** Reaches the search as `context.inner`, on whichever thread that runs. */
  readonly inner?: LocalOptimizer;
  /**
   * Keeps the search on this thread, and has its points evaluated by this function. An optimizer can
   * so share out the workers among its searches, point by point.
   */
  readonly evaluate?: (points: readonly Point[]) => Promise<Evaluation[]>;
  /** Where `evaluate` gives other values than the run, this gives those to `context.history` too. */
  readonly rescore?: (evaluation: Evaluation) => Evaluation;
}

/** The minimum if the search converged, otherwise the lowest point that it saw. */
export interface SearchResult extends Sample {
  readonly converged: boolean;
  readonly evaluations: number;
  /** What the search passed to `report`. */
  readonly reported: readonly Sample[];
  /** The evaluation that the search returned, or else the best that it made, if any succeeded. */
  readonly evaluation: Evaluation | undefined;
}

/** The latest evaluations of a run, as of the last result that was handed over. */
export interface History {
  readonly size: number;
  /** Oldest first. */
  all(): Evaluation[];
  /** Nearest first. */
  nearest(point: Point, count: number): Evaluation[];
  /** The evaluation of exactly this point, if there is one. */
  at(point: Point): Evaluation | undefined;
}

/** How a run weighs its constraints. */
export interface ConstraintScales {
  /** How near to 0 an equality must be: one number for all, or one for each. */
  readonly tolerances: number | readonly number[];
  /** How far above 0 each inequality may be. It is for two that state an equality together. */
  readonly slacks?: readonly number[];
  /** What each violation is multiplied by before the penalty sees it, inequalities first. */
  readonly factors?: readonly number[];
}

/**
 * What a global optimizer works with. The five members here are enough to write one, and the groups
 * that it extends have the rest. When a limit ends the run, the promises that are still open never
 * settle, so an optimizer needs no code for budgets, time or cancelling.
 */
export interface Run extends RunTerms, RunProgress, RunResult, RunConstraints, RunNoise {
  readonly box: Box;
  readonly random: Random;
  /**
   * Spreads the points over the workers; with `together` they are one piece of work instead.
   * They must not be changed afterwards, because the samples refer to them. With a `priority`, the
   * next free worker goes to the point with the lowest, and an empty list waits for a free worker.
   */
  evaluate(
    points: readonly Point[],
    options?: { together?: boolean; priority?: number },
  ): Promise<Evaluation[]>;
  search(optimizer: LocalOptimizer, task: SearchTask): Promise<SearchResult>;
  /**
   * Lists a sample that this run handed out among the result's minima. Of minima within `radius`
   * of each other (in the max-norm) the lowest stays. Returns whether there was none before.
   * A point that no search has confirmed needs a `label` that says what it is.
   */
  addMinimum(minimum: Sample, radius?: number, label?: string): boolean;
}

/** What the user stated. */
interface RunTerms {
  /** The number of free variables, at least one. */
  readonly dimension: number;
  /** The coordinates that are rounded to whole numbers. Searches step through those by themselves. */
  readonly integerAxes: readonly number[];
  readonly grid: Grid;
  readonly units: Units;
  /** How many pieces of work can be in flight. More may be asked for; they wait their turn. */
  readonly parallelism: number;
  /** False if the user prefers busy workers to a run that repeats. */
  readonly ordered: boolean;
  /** If true, every value that a module sees is the negative of the user's. */
  readonly maximize: boolean;
  /** How many outputs are optimised. Only an optimizer that `handlesGoals` ever sees more than 1. */
  readonly goalCount: number;
  /** The number of evaluations that the user allows, if they named one. */
  readonly budget: number | undefined;
  /** The value that the user wants reached. The run ends when it is. */
  readonly target: number | undefined;
  /** The user's starting point, already evaluated. Without one it is the best of `known`. */
  readonly start: Evaluation | undefined;
  /** The user's further starting points, already evaluated. */
  readonly starts: readonly Evaluation[];
  /** The evaluations that the user brought along, best first; at most 10,000. */
  readonly known: readonly Evaluation[];
  /** Those of all the user's variables, in their order; x1, x2 and so on if they have none. */
  readonly names: readonly string[];
  /** The point as the objective gets it. */
  locate(point: Point): UserPoint;
}

/** How far the run has come, and how its budget is spent. */
interface RunProgress {
  /** Evaluations so far. Like all else here, it does not depend on timing. */
  readonly evaluations: number;
  /** The best evaluation so far, feasible or not. */
  readonly best: Evaluation | undefined;
  /** With several goals: the feasible evaluations that no other beats in all, from the best in the first on. */
  readonly front: readonly GoalEvaluation[];
  /** Whether the answers have shown the objective to be a sum of squared residuals. */
  readonly isFit: boolean;
  /** It is kept only for several goals or if some module has a `historySize`, and throws otherwise. */
  readonly history: History;
  /**
   * Keeps the last `size(budget)` evaluations of a budget for `work`. All other work waits
   * meanwhile, and then goes on with what is left. The size may change as the run learns more. A
   * resumed run also calls `work` at the end of each budget that it had before.
   */
  reserve(size: (budget: number) => number, work: (budget: number) => Promise<void>): void;
  /**
   * Returns what `compute` does, which must be plain data. A journal keeps that under the key, so a
   * resumed run need not compute it again. The key must say all that it depends on.
   */
  remember<T>(key: string, compute: () => T): T;
  /**
   * Keeps a share of the optimizer's data on a worker, or here if no worker can take it. The static
   * method `createShard` of its class makes that from `setup`, which must be plain data.
   */
  openShard<Request extends object, Reply extends object>(
    optimizer: GlobalOptimizer,
    setup: unknown,
  ): Shard<Request, Reply>;
}

/** An optimizer's handle on a shard. Requests and replies are plain data, and go one at a time. */
export interface Shard<Request, Reply> {
  /** Resolves to nothing if the shard was lost with its worker. */
  ask(request: Request): Promise<Reply | undefined>;
  close(): void;
}

/** What `createShard` returns. */
export interface ShardState {
  answer(request: never): object;
}

/** What reaches the user beside the minima. */
interface RunResult {
  /**
   * `conclude` is called when the run ends, for whatever reason, with the best feasible point of
   * all. It can still add minima.
   */
  onEnd(conclude: (best: Evaluation | undefined) => void): void;
  /** Adds fields of the module's own to the result. `warnings` are added to the run's. */
  addToResult(fields: {
    /** Coordinates that are known not to lie on a bound, however near to one they are. */
    readonly freeAxes?: readonly number[];
    readonly warnings?: readonly string[];
    readonly [name: string]: unknown;
  }): void;
  /** Writes a line to the user's log at debug level. */
  log(message: string): void;
}

/** For penalties, and for optimizers that handle constraints. */
interface RunConstraints {
  /** Constraints may come with the answers, so this can be unknown until a point has succeeded. */
  readonly isConstrained: boolean | undefined;
  /** True if the user chose a penalty that only gives values. Points are then ranked by those. */
  readonly hasFixedPenalty: boolean;
  /** The user's tolerance for equalities. */
  readonly equalityTolerance: number;
  /**
   * Sets the scales for all work that is asked for from now on. The given evaluations are judged
   * anew by them, can so become the result, and are returned.
   */
  scaleConstraints(scales: ConstraintScales, earlier: readonly Evaluation[]): Evaluation[];
  /** The evaluation with the violation and the value that its constraints give under the present scales. */
  judge(evaluation: Evaluation): Evaluation;
}

/** For objectives that give different values at one point. */
interface RunNoise {
  /** True if the user has said that one point gives different values. */
  readonly noisy: boolean;
  /**
   * Under noise: the points that the optimizer now takes for the best, whether evaluated or not. The
   * result is chosen among the latest of these, or without any among the lowest values.
   */
  nominate(points: readonly Point[]): void;
  /** Under noise: makes the mean of fresh repeats the result, in place of the best evaluation. */
  recommend(mean: Evaluation, standardError: number): void;
}

export interface GlobalOptimizer {
  /** How many of the latest evaluations it wants in `run.history`. */
  readonly historySize?: number;
  /** True if it sees to a feasible minimum itself, so that a penalty need not keep evaluations for that. */
  readonly handlesConstraints?: boolean;
  /** True if it reads `objectives` and `run.front`. Any other is given one weighted objective after another. */
  readonly handlesGoals?: boolean;
  /**
   * True if its course depends on `run.budget`, and it reads that anew for each decision. A resumed
   * run then shows it each earlier budget until that is spent, so that it follows its journal.
   */
  readonly plansByBudget?: boolean;
  /** Resolves to the reason for stopping; `'converged'` if it names none. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- an async method need not return
  optimize(run: Run): Promise<StopReason | void>;
}

/** One of the methods between which a portfolio shares its budget. */
export interface Member {
  /** Its share of the evaluations, against those of the others. With 0 it waits. */
  readonly share: number | (() => number);
  /** Does one piece of work, such as a search. Several turns of one member may overlap. */
  takeTurn(run: Run): Promise<unknown>;
}

/** Decides from which samples a local search is worth starting. */
export interface Clusters {
  /** The distance under which two minima count as one. */
  readonly resolution: number;
  /** `drawn` counts all samples of the run so far, those that were not kept too. */
  addSamples(samples: readonly Sample[], drawn: number): void;
  /** Removes and returns the lowest sample that belongs to no cluster. */
  takeUnclustered(): Sample | undefined;
  /** Is asked about each taken sample, and may evaluate points to decide. If not, the sample has joined a cluster. */
  needsSearch?(sample: Sample, evaluate: Run['evaluate']): Promise<boolean>;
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

/** An answer that is more than a number, with the user's own values. */
export interface ConstrainedOutcome {
  /** Absent if the answer had none, and where the penalty spares the objective. */
  readonly value?: number;
  readonly inequalities: readonly number[];
  readonly equalities: readonly number[];
  readonly residuals?: readonly number[];
  readonly predicted?: readonly number[];
  readonly outputs?: Readonly<Record<string, number>>;
}

export type Outcome = number | ConstrainedOutcome;

/** Evaluates the problem in this thread, at a point in the user's coordinates. */
export type Measure = (x: number[]) => Outcome | Promise<Outcome>;

/** How a run wants its points evaluated, as plain data. */
export interface EvaluationTerms {
  /** Whether the objective is left out where a constraint function does not hold. */
  readonly sparesObjective: boolean;
  readonly equalityTolerance: number;
  readonly timeoutSeconds: number | undefined;
}

/** What an evaluator is told about the run that it serves. */
export interface EvaluatorContext {
  /** The file from which the problem can be loaded elsewhere, if it has one. */
  readonly script: string | undefined;
  /** A hash of the problem's source, on which two machines agree if they have the same. */
  readonly fingerprint: () => Promise<string>;
  readonly terms: EvaluationTerms;
  readonly signal: AbortSignal | undefined;
  readonly logger: Logger | undefined;
  /** Logs a sentence once, and adds it to the result's warnings. */
  readonly warn: (sentence: string) => void;
}

/** Decides where a point is evaluated. It is never given more than `parallelism` at once. */
export interface Evaluator {
  /** The default of `parallelism`. */
  readonly workers: number;
  /** The most points that it can evaluate at once, if that may be fewer than `parallelism`. */
  readonly capacity?: number;
  /** Called once before the first point, and before an evaluator around this one is built. */
  beginRun?(context: EvaluatorContext): void | Promise<void>;
  evaluate(x: number[], measure: Measure): Outcome | Promise<Outcome>;
  /**
   * Offers to carry out whole searches on the workers, whose points then bypass `evaluate`. Only
   * `Threads` can. A wrapper that need not see each point passes the call on to its inner evaluator.
   */
  runSearches?(terms: object): object | undefined;
  /**
   * Picks a worker for a shard, and returns a function that takes calls there. Only `Threads` and
   * `Queue` can. A wrapper need not pass it on.
   */
  placeShard?(isBuiltIn: boolean): ((call: object) => Promise<object | undefined>) | undefined;
  /** Called once, however the run ends. An evaluator need not close the one in its slot. */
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
  /** The scales with which a run begins, in place of the user's tolerance. */
  readonly initialScales?: ConstraintScales;
  /**
   * Called in place of `optimizer.optimize(run)`, by a penalty that takes part in the search. It
   * may evaluate, search, and give the optimizer a run from `deriveRun`.
   */
  supervise?(optimizer: GlobalOptimizer, run: Run): ReturnType<GlobalOptimizer['optimize']>;
}
