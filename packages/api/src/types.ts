// The public types that are more than core's, and what `minimize` infers from an objective.
import type { RawCandidate } from '@globalts/annealing';
import type * as Core from '@globalts/core';
import type { BestBox } from '@globalts/direct';
import type { Fit } from '@globalts/fit';
import type { AnswerFields } from '@globalts/core/runtime';

export interface Result<X = number[], Outputs = Record<string, number>> extends Core.Result<
  X,
  Outputs
> {
  /** Present for residuals, for `data` and for a likelihood. */
  fit?: Fit<X>;
  /** Where the folders of the best point and of the first failures were kept, if a program had any. */
  folders?: { best?: string; failures: readonly string[] };
  /** From Direct: its iterations, the diagonal of its best box in the variables' units, and its best boxes. */
  iterations?: number;
  diameter?: number;
  bestBoxes?: BestBox<X>[];
  /** From an optimizer that filters its minima out of candidates, as Ssa does. */
  candidates?: RawCandidate<X>[];
}

type NumericFields<A> = A extends object
  ? { [Name in keyof A]-?: NonNullable<A[Name]> extends number ? Name : never }[keyof A]
  : never;

/** The names of an answer's outputs, or any text where its type does not tell them. */
export type OutputName<A> = 0 extends 1 & A
  ? string
  : Core.Answer extends A
    ? string
    : [A] extends [number]
      ? string
      : Exclude<Extract<NumericFields<A>, string>, keyof AnswerFields>;

/** What `goal` and `constraints` can name. */
export type GoalName<A> = OutputName<A> | 'value';

export type OutputsOf<A> = Record<OutputName<A>, number>;

type ValueOf<Variable> = Variable extends { readonly choices: readonly (infer Option)[] }
  ? Option
  : number;

type Conditional<V> = {
  [Name in keyof V]: V[Name] extends { readonly when: object } ? Name : never;
}[keyof V];

type Flat<T> = { [Name in keyof T]: T[Name] };

/** The point that these variables make: a choice has the type of its options, and a variable with `when` is optional. */
export type PointOf<V> = Flat<
  { -readonly [Name in Exclude<keyof V, Conditional<V>>]: ValueOf<V[Name]> } & {
    -readonly [Name in Conditional<V>]?: ValueOf<V[Name]>;
  }
>;
