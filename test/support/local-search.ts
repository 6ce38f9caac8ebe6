import { minimize, slot, z } from 'globalts';

/** One search by a configured local optimizer, from a start in the user's coordinates. */
export async function searchFrom(start, localOptimizer, objective, bounds, options = {}) {
  class OneSearch {
    static parameters = z.object({ localOptimizer: slot('LocalOptimizer') });
    constructor(_, local) {
      this.local = local;
    }
    async optimize(run) {
      const { converged } = await run.search(this.local, { start: run.start });
      return converged ? 'converged' : 'cut short';
    }
  }
  return minimize(objective, {
    bounds,
    start,
    seed: 1,
    optimizer: { module: OneSearch, localOptimizer },
    ...options,
  });
}
