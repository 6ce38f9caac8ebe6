import type { Answer, Bounds, Constraints, Objective } from '@globalts/core';
import type { AnyVariables, Program } from '@globalts/core/runtime';
import type { GoalProblem, NichingProblem } from '@globalts/problems';

/** What tells one problem of a suite from the others. */
export interface ProblemLabel {
  readonly name: string;
  readonly dimension: number;
  readonly instance: number;
  readonly group?: string;
  readonly minimum?: number;
  /** If present, heights above the minimum are measured as shares of this. */
  readonly unit?: number;
  /** The first and the last target, as shares of the unit. */
  readonly shares?: readonly [number, number];
}

/** It has an objective or a program. */
export interface BenchProblem extends Constraints {
  readonly objective?: Objective<number[], Answer>;
  readonly program?: Program;
  readonly label: ProblemLabel;
  readonly bounds: Bounds;
  /** Disturbs the height above the minimum. The run is then scored by the true value of its result. */
  readonly noise?: (height: number, draw: number) => number;
  /** If present, a run is scored by the share of these global minima that it lists. */
  readonly peaks?: Omit<NichingProblem, 'name' | 'bounds'>;
  /** If present, a run is scored by how much of the best known front's hypervolume it misses. */
  readonly tradeOff?: GoalProblem;
  /** If they have names, the functions take an object by name. */
  readonly variables?: AnyVariables;
}

export function describeProblem({ name, dimension, instance }: ProblemLabel): string {
  return `${name} (n = ${dimension}, instance ${instance})`;
}

/** As a budget: that which each problem was published with. */
export const OWN_BUDGET = 0;
