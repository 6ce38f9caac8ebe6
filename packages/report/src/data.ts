// What the page is given. It is plain JSON, and small whatever the length of the run.
// In a point, an absent variable is null.

export interface VariableData {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly integer?: boolean;
  readonly log?: boolean;
  /** As text. A point holds the index. */
  readonly choices?: readonly string[];
}

export interface Step {
  /** Counted from 1, in the journal's order. */
  readonly evaluation: number;
  readonly value: number;
  /** 0 at a feasible point. */
  readonly violation: number;
  /** The value of each of the report's constraints. */
  readonly levels: readonly number[];
}

export interface Evaluated extends Step {
  readonly x: readonly number[];
}

/** The points that failed for one reason, and the first of them. */
export interface FailureGroup {
  readonly reason: string;
  readonly count: number;
  readonly evaluation: number;
  readonly x: readonly number[];
}

export interface SummaryTable {
  readonly heading: string;
  readonly rows: readonly (readonly string[])[];
}

/** All of it is text. The first three are terms, each with its value. */
export interface Summary {
  readonly headline: readonly string[];
  readonly point: readonly (readonly string[])[];
  readonly facts: readonly (readonly string[])[];
  readonly tables: readonly SummaryTable[];
  readonly warnings: readonly string[];
  /** The obvious next steps. */
  readonly advice: readonly string[];
}

export interface ConstraintData {
  readonly name: string;
  readonly limits: readonly number[];
  /** In words. */
  readonly limit: string;
  /** At the best point. */
  readonly satisfied: boolean;
  /** The share of the samples that meet it. */
  readonly met: number;
  /** If no point met it: the value that came nearest. */
  readonly nearest?: number;
}

/** One measurement of a fit. Without `data` it has only its place and its residual. */
export interface Measurement {
  readonly at: number;
  readonly residual: number;
  readonly measured?: number;
  readonly model?: number;
  readonly error?: number;
  /** Half the width of the model's 95 % band of confidence. */
  readonly band?: number;
  readonly isOutlier: boolean;
}

export interface FitData {
  /** An even sample of the `count` that there are, and the outliers, in rising order of `at`. */
  readonly measurements: readonly Measurement[];
  readonly labels: { readonly at: string; readonly measured?: string; readonly residual: string };
  readonly count: number;
  /** The variables with the strongest correlations, and those. */
  readonly correlated: readonly number[];
  readonly correlations: readonly (readonly (number | null)[])[];
}

export interface Sensitivity {
  /** The most important first. Their importances add up to 1. */
  readonly variables: readonly {
    readonly variable: number;
    readonly importance: number;
    readonly slice: readonly { readonly x: number; readonly value: number }[];
  }[];
  /** The share of the variance that the model explained in samples that it had not seen. */
  readonly explained: number;
  readonly samples: number;
}

/** One evaluation, in seconds from the first. */
export interface Span {
  readonly row: number;
  readonly start: number;
  readonly end: number;
  readonly hasFailed: boolean;
}

export interface Timeline {
  readonly spans: readonly Span[];
  readonly workers: number;
  /** The share of their time that the spans take. */
  readonly busy: number;
  /** The evaluations that have times, shown or not. */
  readonly timed: number;
}

export interface MinimumData {
  readonly x: readonly number[];
  readonly value: number;
  readonly label?: string;
}

export interface FrontData {
  readonly goals: readonly { readonly name: string; readonly isMaximized: boolean }[];
  /** The names of the other outputs. */
  readonly outputs: readonly string[];
  /** An even sample of the `size` that there are, and the place of the balanced one among them. */
  readonly members: readonly {
    readonly x: readonly number[];
    readonly goals: readonly number[];
    readonly outputs: readonly (number | null)[];
  }[];
  readonly size: number;
  readonly balanced: number;
  /** The goals of the feasible samples that are not on the front. */
  readonly beaten: readonly (readonly number[])[];
}

export interface ReportData {
  readonly title: string;
  /** Absent until a point has succeeded. */
  readonly summary?: Summary;
  readonly variables: readonly VariableData[];
  readonly maximize: boolean;
  readonly noisy: boolean;
  readonly evaluations: number;
  readonly failures: number;
  /** Why the run ended, in words. Absent while it goes on, and after it was killed. */
  readonly ending?: string;
  /** Its value is text, because JSON has no -Infinity. */
  readonly best?: Pick<Evaluated, 'x' | 'violation'> & { readonly value: string };
  /** Each point that was the best so far, thinned where they crowd. */
  readonly steps: readonly Step[];
  /** A uniform sample of the points that succeeded, and one of those that failed. */
  readonly samples: readonly Evaluated[];
  readonly failedSamples: readonly (readonly number[])[];
  readonly failureGroups: readonly FailureGroup[];
  /** The best evaluations, best first, with the outputs of these names. */
  readonly outputs: readonly string[];
  readonly leaders: readonly (Evaluated & { readonly outputs: readonly (number | null)[] })[];
  /** Of many, those that were hardest to meet. */
  readonly constraints: readonly ConstraintData[];
  readonly fit?: FitData;
  readonly front?: FrontData;
  readonly sensitivity?: Sensitivity;
  readonly timeline?: Timeline;
  readonly minima: readonly MinimumData[];
  readonly minimaFound: number;
  /** What repeats the run. */
  readonly config: unknown;
  readonly options: Readonly<Record<string, unknown>>;
  /** Absent if the options cannot all be given as flags. */
  readonly flags?: string;
}
