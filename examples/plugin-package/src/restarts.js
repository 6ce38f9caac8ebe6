import { slot, z } from 'globalts/plugin';

/** A GlobalOptimizer. The run keeps the budget, so nothing here has to. */
export class Restarts {
  static description = 'Samples once, and searches from each sample that is in no cluster.';
  static parameters = z.object({
    samples: z.int().min(1).default(50).describe('The size of the sample.'),
    clusterizer: slot('Clusterizer', 'SingleLinkage'),
    localOptimizer: slot('LocalOptimizer', 'Bfgs'),
  });

  constructor({ samples }, clusterizer, localOptimizer) {
    Object.assign(this, { samples, clusterizer, localOptimizer });
  }

  async optimize(run) {
    const points = Array.from({ length: this.samples }, () => run.random.pointIn(run.box));
    const samples = (await run.evaluate(points)).filter(({ value }) => value < Infinity);
    const clusters = this.clusterizer.createClusters(run.dimension);
    clusters.addSamples(samples, points.length);

    const searchOn = async () => {
      for (let start; (start = clusters.takeUnclustered());) {
        const end = await run.search(this.localOptimizer, { start });
        clusters.addSearch(start, end);
        if (end.converged) run.addMinimum(end, clusters.resolution);
      }
    };
    await Promise.all(Array.from({ length: run.parallelism }, searchOn));
  }
}
