import { z } from 'globalts/plugin';

/** A Penalty. It can also be passed to withPenalty. */
export class LinearPenalty {
  static description = 'Adds a multiple of the violations.';
  static parameters = z.object({
    weight: z
      .number()
      .positive()
      .default(100)
      .describe('It must exceed every Lagrange multiplier.'),
  });

  constructor({ weight }) {
    this.weight = weight;
  }

  penalize(value, violations) {
    return value + this.weight * violations.reduce((sum, violation) => sum + violation);
  }
}
