import type { Point, Sample } from './geometry/point';

/**
 * Plain data by which a global optimizer suits a search to its task. Lengths are in scaled
 * coordinates. A search reads those that it has a use for.
 */
export interface Hints {
  /** The scale on which to begin, in place of the module's own first step. */
  readonly step?: number;
  /** No step should be longer. */
  readonly longestStep?: number;
  /** The lowest value known. A search that settles well above it need not be precise. */
  readonly rival?: number;
  /** A search may give up once its values vary by less than this share of their gap to `rival`. */
  readonly hopeless?: number;
  /** A stalled evolution may change its scale: to a finer one among ripples, and a wider one on a terrace. */
  readonly mayRescale?: boolean;
  /** How many points to ask for at a time, for a search that can choose. */
  readonly population?: number;
  /** How many points cost no more time than one. A search may try more at once to end sooner. */
  readonly workers?: number;
  /** An evaluation is worth far more than the time that it takes to fit a model. */
  readonly isFrugal?: boolean;
  /** One point gives different values. */
  readonly isNoisy?: boolean;
  /** How much the objective varies over the box. The default penalty sets it. */
  readonly objectiveScale?: number;
  /** Samples from earlier work: for a model its first nodes, and for an annealer the minima to stretch away. */
  readonly known?: readonly Sample[];
  /** Points around the start that show the shape of its valley. */
  readonly cloud?: readonly Point[];
  /** Balls around known minima, in which no point need be evaluated. */
  readonly taboo?: readonly { readonly point: Point; readonly radius: number }[];
  /** A search that reports several candidates may end once it has so many. */
  readonly enough?: number;
  /** The coordinates that `Subspace` shows to its inner optimizer. */
  readonly axes?: readonly number[];
  /** For each coordinate, the powers of ten over which `Logarithmic` spreads it. With 0 it stays as it is. */
  readonly decades?: readonly number[];
  /** The discrete variables should stay as they are. */
  readonly keepWholeNumbers?: boolean;
  /** Where its models break down, the search should `report` the point and end, without a slower fallback. */
  readonly modelsOnly?: boolean;
  /** Such a search has broken down at the start, so this one should begin with its fallback. */
  readonly hasBrokenDown?: boolean;
  /** The search should end at once unless the objective is a sum of terms in single variables. */
  readonly onlyIfSeparable?: boolean;
  /** Values that take the place of the module's own parameters of the same names. */
  readonly settings?: object;
  /** Modules that are written for each other may pass further data. */
  readonly [name: string]: unknown;
}
