import { FailedPoint, z } from 'globalts/plugin';

/** An Evaluator, for an objective that throws now and then. */
export class Retrying {
  static description = 'Tries a point again when the objective throws.';
  static parameters = z.object({
    attempts: z.int().min(1).default(3).describe('The most tries of one point.'),
    workers: z.int().min(1).default(4).describe('How many points to have under way.'),
  });

  constructor({ attempts, workers }) {
    Object.assign(this, { attempts, workers });
  }

  async evaluate(x, measure) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await measure([...x]);
      } catch (cause) {
        if (attempt === this.attempts) throw new FailedPoint(`every attempt threw: ${cause}`);
      }
    }
  }
}
