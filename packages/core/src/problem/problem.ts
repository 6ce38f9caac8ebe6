import type { Penalty } from '../interfaces';
import type { Bounds } from './bounds';
import type { DataSpec, FitTerms, Loss } from './data';
import type { GoalTerms } from './goals';
import type { NamedLimit } from './limits';
import type { OutputSpecs } from './outputs';
import type { Program } from './program';
import type { Space } from './variables';

/** The fields of an answer that mean what they say. Every other numeric field is an output. */
export interface AnswerFields {
  readonly value?: number;
  /** The value is then their sum of squares. */
  readonly residuals?: ArrayLike<number>;
  /** Each must be at most 0. */
  readonly inequalities?: ArrayLike<number>;
  /** Each must be 0, within the tolerance for equalities. */
  readonly equalities?: ArrayLike<number>;
}

/** What an objective returns. */
export type Answer = number | (AnswerFields & object & { readonly [Symbol.iterator]?: never });

export type Objective<X = number[], A = number> = (x: X) => A | PromiseLike<A>;

/** Evaluates several points in one call, and returns an answer for each, in their order. */
export type Batch<X = number[], A = Answer> = (
  points: X[],
) => ArrayLike<A> | PromiseLike<ArrayLike<A>>;

export interface Constraints<X = number[]> {
  /** Each must be at most 0. */
  readonly inequalities?: readonly Objective<X>[];
  /** Each must be 0, within the tolerance for equalities. */
  readonly equalities?: readonly Objective<X>[];
}

/** The user's code. It takes an object by name if the variables have names, and else an array. */
export interface ProblemCode extends Required<Constraints> {
  /** Absent if a program computes it. */
  readonly objective?: Objective<number[], Answer>;
  /** Present if the user's function takes several points at once. `objective` then calls it with one. */
  readonly batch?: Batch;
  /** The penalty that the objective was wrapped in. */
  readonly penalty?: Penalty;
}

/** What the user stated, checked and complete. Apart from `code` it is plain data. */
export interface Problem extends Space, FitTerms, GoalTerms {
  readonly start?: readonly number[];
  /** Those after the first. */
  readonly starts?: readonly (readonly number[])[];
  readonly maximize: boolean;
  /** Whether one point gives different values. */
  readonly noisy?: boolean;
  readonly limits: readonly NamedLimit[];
  readonly outputs?: OutputSpecs;
  /** Comparisons of variables, which every evaluated point meets. */
  readonly requires?: readonly string[];
  /**
   * Present if `goal` and `limits` are exports of a script, which may use those names for things of
   * its own. They then hold only if the objective turns out to have outputs, and so does the fault.
   */
  readonly exported?: { readonly fault?: string };
  readonly code: ProblemCode;
  /** The absolute path of the file from which another thread can load all of `code`. */
  readonly script?: string;
  readonly program?: Program;
}

/** As much of a problem as one source states: a file, a config or the options. */
export interface PartialProblem extends Partial<
  Omit<Problem, 'start' | 'starts' | 'data' | 'loss'>
> {
  readonly data?: DataSpec;
  readonly loss?: Loss;
  /** It is checked when the variables are known. */
  readonly start?: unknown;
  readonly starts?: unknown;
  /** Throws if the script's own checks refuse the bounds. */
  readonly approve?: (bounds: Bounds) => void;
}

/** Later sources override earlier ones. Bounds go with the names of the variables, and `goal` with `goals`. */
export function overlay(...sources: PartialProblem[]): PartialProblem {
  const stated = sources.flatMap(Object.entries).filter(([, value]) => value !== undefined);
  const variables = sources.findLast(({ bounds }) => bounds)?.variables;
  const goals = sources.findLast(({ goal }) => goal)?.goals;
  return { ...(Object.fromEntries(stated) as PartialProblem), variables, goals };
}

export interface ConstraintCounts {
  readonly inequalities: number;
  readonly equalities: number;
}

/** The constraints that are known to come with every answer: functions, and a program's numbers. */
export function countConstraints({
  code,
  program,
}: Pick<Problem, 'code' | 'program'>): ConstraintCounts {
  return {
    inequalities: code.inequalities.length + (program?.inequalities ?? 0),
    equalities: code.equalities.length + (program?.equalities ?? 0),
  };
}
