// What the page is given. It is plain JSON, and small whatever the length of the run.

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
}

export interface Evaluated extends Step {
  readonly x: readonly number[];
}

export interface Failed {
  readonly evaluation: number;
  readonly x: readonly number[];
  readonly reason: string;
}

export interface MinimumData {
  readonly x: readonly number[];
  readonly value: number;
  readonly label?: string;
}

export interface ReportData {
  readonly title: string;
  readonly variables: readonly VariableData[];
  readonly maximize: boolean;
  readonly evaluations: number;
  readonly failures: number;
  /** Why the run ended, in words. Absent while it goes on, and after it was killed. */
  readonly ending?: string;
  /** Its value is text, because JSON has no -Infinity. */
  readonly best?: Omit<Evaluated, 'value'> & { readonly value: string };
  readonly warnings: readonly string[];
  /** Each point that was the best so far, thinned where they crowd. */
  readonly steps: readonly Step[];
  /** A uniform sample of the points that succeeded, and one of those that failed. */
  readonly samples: readonly Evaluated[];
  readonly failedSamples: readonly (readonly number[])[];
  readonly firstFailures: readonly Failed[];
  readonly minima: readonly MinimumData[];
  readonly minimaFound: number;
  /** What repeats the run. */
  readonly config: unknown;
  readonly options: Readonly<Record<string, unknown>>;
  /** Absent if the options cannot all be given as flags. */
  readonly flags?: string;
}
