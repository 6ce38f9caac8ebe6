import {
  Tokens,
  type Clusterizer,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sample,
  type Sampler,
  type StopReason,
} from '@globalts/core';
import { inject } from 'inversify';
import {
  LARGEST_DRAW,
  Multistart,
  multistartParameters,
  type MultistartParameters,
} from './multistart';

/** Algorithm 3.3 of Bánhelyi, Csendes, Lévai, Pál and Zombori, The GLOBAL Optimization Algorithm. */
export class Global implements GlobalOptimizer {
  static readonly description =
    'Samples the box, clusters the best samples, and searches from those that join no cluster.';
  static readonly parameters = multistartParameters;

  constructor(
    @inject(Tokens.Parameters) private readonly parameters: MultistartParameters,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.LocalOptimizer) private readonly localOptimizer: LocalOptimizer,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
  ) {}

  async optimize(run: Run): Promise<StopReason> {
    const multistart = new Multistart(run, this.parameters, this.sampler, this.clusterizer);
    for (;;) {
      const samples: Sample[] = [];
      for (
        let left = this.parameters.newSampleSize;
        left > 0 && multistart.samplesLeft > 0;
        left -= LARGEST_DRAW
      )
        samples.push(...(await run.evaluate(multistart.draw(Math.min(left, LARGEST_DRAW)))));
      const iteration = multistart.beginIteration(samples);
      for (let start = multistart.takeStart(); start; start = multistart.takeStart()) {
        multistart.recordSearch(
          start,
          await multistart.search(this.localOptimizer, start),
          iteration,
        );
      }
      const stopReason = multistart.endIteration();
      if (stopReason) return stopReason;
    }
  }
}
