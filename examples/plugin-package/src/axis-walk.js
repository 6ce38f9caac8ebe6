import { slot, z } from 'globalts/plugin';

/** A LocalOptimizer. It hands the work along each line to its collaborator. */
export class AxisWalk {
  static description = 'Searches along one axis after another, with shrinking steps.';
  static parameters = z.object({
    tolerance: z.number().positive().default(1e-7).describe('The step at which it has converged.'),
    lineSearch: slot('LineSearch', 'Doubling'),
  });

  constructor({ tolerance }, lineSearch) {
    Object.assign(this, { tolerance, lineSearch });
  }

  *search(start, { box }) {
    let best = start;
    for (let step = 0.1; step > this.tolerance;) {
      const before = best.value;
      for (let axis = 0; axis < best.point.length; axis++) {
        const direction = best.point.map((_, i) => (i === axis ? 1 : 0));
        best = yield* this.lineSearch.searchLine(best, direction, step, box);
      }
      if (best.value === before) step /= 4;
    }
    return best;
  }
}
