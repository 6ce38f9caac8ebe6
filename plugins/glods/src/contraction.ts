// Step 3 of Algorithm 3 after a poll that failed, and what such polls show about their centre.
import { distance } from '@globalts/core';
import type { Parameters } from './parameters';
import type { Entry } from './point-list';
import type { Ground } from './stencil';

export type PollSettings = Pick<
  Parameters,
  'contraction' | 'expansion' | 'tolerance' | 'polling' | 'acceleration'
>;

/** Level ground that is wider than this is a plateau; a narrower patch is a minimum under rounding. */
export const PLATEAU_WIDTH = 0.01;
/** The most contractions that one failed poll can earn. */
const MOST_CONTRACTIONS = 12;

/** A point is at a kink if this share of the bend at a coarse step is left at the tolerance. */
const KINK_SHARE = 0.05;
const COARSE_STEP = 1e-4;
/** At a kink: the random directions to try, and their length in steps. */
export const [KINK_TRIALS, KINK_REACH] = [100, 32];

export function contract(center: Entry, ground: Ground, settings: PollSettings): void {
  const { contraction, acceleration, tolerance } = settings;
  if (ground.isPit) center.enclosure = Math.min(center.enclosure, center.step);
  if (center.step >= COARSE_STEP) center.coarseBend = ground.bend;
  center.hasFailed = true;
  center.step *= contraction;
  if (!acceleration) return;

  const left = distance(ground.vertex, center.point, 'max');
  center.vertex = left > 0 ? ground.vertex : undefined;
  // On towards the distance that seems to be left, but past neither poll that judges the point.
  const floor = Math.max(left, tolerance, isEnclosed(center, settings) ? 0 : PLATEAU_WIDTH);
  for (let count = 1; count < MOST_CONTRACTIONS && contraction * center.step >= floor; count++) {
    center.step *= contraction;
  }
}

/** At the tolerance even a true minimum ties with its neighbours, so an earlier poll must tell. */
export function isEnclosed(
  { enclosure }: Entry,
  { tolerance, contraction }: PollSettings,
): boolean {
  return contraction * enclosure <= Math.max(PLATEAU_WIDTH, tolerance);
}

/** It has converged, or stands on a plateau. */
export function isAtRest(center: Entry, ground: Ground, settings: PollSettings): boolean {
  return center.step < settings.tolerance || (ground.isLevel && !isEnclosed(center, settings));
}

/** Along a sharp valley that runs between the axes, every point looks like a minimum to [I, −I]. */
export function isAtKink({ point, coarseBend }: Entry, { bend }: Ground): boolean {
  return point.length > 1 && bend > 0 && bend >= KINK_SHARE * coarseBend;
}
