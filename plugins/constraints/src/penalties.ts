import type { Penalty } from '@globalts/core';
import { z } from 'zod';

const sum = (terms: readonly number[]) => terms.reduce((total, term) => total + term, 0);

const constantParameters = z.object({
  constant: z
    .number()
    .positive()
    .default(1e4)
    .describe('Must exceed every value that the objective takes in the feasible set.'),
});

/** The first penalty of section 5.5 in Bánhelyi et al. */
export class BarrierPenalty implements Penalty {
  static readonly description =
    'A constant plus the violation. The objective is never called at an infeasible point.';
  static readonly aliases = ['Barrier'];
  static readonly parameters = constantParameters;

  readonly sparesObjective = true;
  private readonly constant: number;

  constructor(parameters: z.input<typeof constantParameters> = {}) {
    this.constant = constantParameters.parse(parameters).constant;
  }

  penalize(_value: number, violations: readonly number[]): number {
    return this.constant + sum(violations);
  }
}

/** The second penalty of section 5.5 in Bánhelyi et al. */
export class AdditivePenalty implements Penalty {
  static readonly description = 'The objective plus a constant plus the violation.';
  static readonly aliases = ['Additive'];
  static readonly parameters = constantParameters;

  private readonly constant: number;

  constructor(parameters: z.input<typeof constantParameters> = {}) {
    this.constant = constantParameters.parse(parameters).constant;
  }

  penalize(value: number, violations: readonly number[]): number {
    return value + this.constant + sum(violations);
  }
}

const quadraticParameters = z.object({
  weight: z
    .number()
    .positive()
    .default(1e6)
    .describe('A larger weight ends nearer to the feasible set, in a narrower valley.'),
});

export class QuadraticPenalty implements Penalty {
  static readonly description =
    'The objective plus a weight times the squared violations. It is continuous, so it suits equalities.';
  static readonly aliases = ['Quadratic'];
  static readonly parameters = quadraticParameters;

  private readonly weight: number;

  constructor(parameters: z.input<typeof quadraticParameters> = {}) {
    this.weight = quadraticParameters.parse(parameters).weight;
  }

  penalize(value: number, violations: readonly number[]): number {
    return value + this.weight * sum(violations.map((violation) => violation ** 2));
  }
}
