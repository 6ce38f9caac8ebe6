import {
  normalize,
  subtract,
  Tokens,
  type LineSearch,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { inject } from 'inversify';
import { coordinateAxes } from './axes';
import { RandomWalk, walkParameters, type WalkParameters } from './random-walk';
import { settle } from './settle';

/**
 * Algorithm 2.3 of Bánhelyi et al. Beyond it, the search ends by trying the coordinate axes and
 * sliding along any edge: on a ridge or a cliff hardly any random direction leads down.
 */
export class NUnirandi implements LocalOptimizer {
  static readonly description =
    'Unirandi with pattern moves, which let it follow narrow and curved valleys.';
  static readonly aliases = ['NUnirandiCLS'];
  static readonly parameters = walkParameters;

  constructor(
    @inject(Tokens.Parameters) private readonly parameters: WalkParameters,
    @inject(Tokens.LineSearch) private readonly lineSearch: LineSearch,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample> {
    const walk = new RandomWalk(start, context, this.parameters, this.lineSearch);
    for (;;) {
      yield* walkWithPatterns(walk);
      const resting = walk.best;
      walk.lengthenStep();
      for (const axis of coordinateAxes(start.point.length)) yield* walk.follow(axis);
      if (!walk.convergence.hasProgressed(resting, walk.best))
        return yield* settle(walk.best, walk.convergence, context);
    }
  }
}

function* walkWithPatterns(walk: RandomWalk): Search<void> {
  for (let origin = walk.best; ;) {
    let previous = origin;
    for (let i = 0; i < walk.roundLength; i++) {
      previous = walk.best;
      if (!(yield* walk.descend())) return;
    }
    const last = walk.best;
    for (const { point } of [last, previous]) {
      const pattern = subtract(point, origin.point);
      if (normalize(pattern) > 0) yield* walk.follow(pattern);
    }
    if (walk.convergence.isNegligible(origin.value, walk.best.value)) return;
    // The next pattern spans these pattern moves too, so that progress along a valley compounds.
    origin = last;
  }
}
