import { clamp, type Sample, type Search, type SearchContext } from '@globalts/core';
import { liesOnEdge, slideAlongEdge } from '@globalts/toolkit';
import type { Convergence } from './convergence';

/** Moves along fixed directions come to rest on any kink or cliff that runs aslant. This goes on. */
export function* settle(
  resting: Sample,
  { shortestStep }: Convergence,
  context: SearchContext,
): Search<Sample> {
  const isOnEdge = yield* liesOnEdge(resting, clamp(100 * shortestStep, 1e-7, 1e-2), context);
  return isOnEdge ? yield* slideAlongEdge(resting, Math.sqrt(shortestStep), context) : resting;
}
