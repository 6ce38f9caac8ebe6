import {
  Tokens,
  type LineSearch,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { inject } from 'inversify';
import { RandomWalk, walkParameters, type WalkParameters } from './random-walk';
import { settle } from './settle';

/** Algorithm 2.1 of Bánhelyi et al., which ends by sliding along any edge that has stopped it. */
export class Unirandi implements LocalOptimizer {
  static readonly description =
    'Line searches in random directions. It needs no smoothness, but is slow in narrow valleys.';
  static readonly aliases = ['UnirandiCLS'];
  static readonly parameters = walkParameters;

  constructor(
    @inject(Tokens.Parameters) private readonly parameters: WalkParameters,
    @inject(Tokens.LineSearch) private readonly lineSearch: LineSearch,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample> {
    const walk = new RandomWalk(start, context, this.parameters, this.lineSearch);
    for (;;) {
      const before = walk.best.value;
      for (let i = 0; i < walk.roundLength; i++)
        if (!(yield* walk.descend())) return yield* settle(walk.best, walk.convergence, context);
      if (walk.convergence.isNegligible(before, walk.best.value))
        return yield* settle(walk.best, walk.convergence, context);
    }
  }
}
