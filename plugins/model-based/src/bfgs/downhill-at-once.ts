import {
  dot,
  move,
  subtract,
  type Box,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';
import { roundingOf } from '@globalts/numerics';
import type { Stencil } from './conjugate-differences';

export interface Line {
  readonly from: Sample;
  readonly gradient: Point;
  /** It has length 1, and is bent at the faces of the box. */
  readonly direction: Point;
  readonly trial: number;
  readonly box: Box;
}

/** Multiples of the trial step, the likeliest first. */
const MULTIPLES = [1, 0.4, 2.2, 0.12, 5, 0.65, 1.5, 0.03, 12, 0.22, 3.3, 0.006];
const [LEAST_STEPS, USUAL_STEPS] = [3, 5];
/** A step whose gradient is known saves a round, which is worth giving up the rest of the best gain. */
const ENOUGH_GAIN = 0.4;
const MOST_RETRIES = 3;

/**
 * The line search of Bfgs for many workers. It tries several steps in one round, and with the rest
 * of the workers measures the gradient at the likeliest of them. Returns where it ends, and the
 * gradient there if it has one.
 */
export function* stepDownhillAtOnce(
  { from, gradient, direction, trial, box }: Line,
  workers: number,
  stencilAt: (center: Sample) => Stencil | undefined,
): Search<[Sample, Point | undefined]> {
  const n = from.point.length;
  const fallTo = (point: Point) => -dot(gradient, subtract(point, from.point));
  const room = workers * Math.ceil((n + LEAST_STEPS) / workers);
  for (let retry = 0, step = trial; retry <= MOST_RETRIES; retry++) {
    const pointAt = (multiple: number) => move(from.point, direction, multiple * step, box);
    const guesses =
      retry > 0 ? 0 : Math.max(Math.floor(Math.min((room - USUAL_STEPS) / n, room / (n + 1))), 1);
    const stencils = MULTIPLES.slice(0, guesses)
      .map(pointAt)
      .flatMap((point) => stencilAt({ point, value: from.value - fallTo(point) / 2 }) ?? []);
    const multiples = MULTIPLES.slice(
      0,
      stencils.length > 0 ? room - n * stencils.length : workers,
    );
    const points = multiples.map(pointAt);
    const asked = [...points, ...stencils.flatMap(({ probes }) => probes)];
    // Probes beyond the first round wait until their step is known to be good.
    const firstRound = Math.max(workers, points.length);
    const values = (yield asked.slice(0, firstRound)) as number[];

    const gains = points.map((_, k) => from.value - values[k]);
    const best = gains.indexOf(Math.max(...gains));
    const measured = gains.indexOf(Math.max(...gains.slice(0, stencils.length)));
    if (gains[best] > 0) {
      const k = gains[measured] >= ENOUGH_GAIN * gains[best] ? measured : best;
      if (k < stencils.length && asked.length > firstRound)
        values.push(...((yield asked.slice(firstRound)) as number[]));
      const first = points.length + k * n;
      const ahead = stencils.at(k)?.gradientFrom(values.slice(first, first + n), values[k]);
      return [{ point: points[k], value: values[k] }, ahead];
    }
    if (Math.abs(fallTo(points[0])) <= roundingOf(from.value)) break;
    step *= Math.min(...multiples) / Math.max(...multiples, 4) / 2;
  }
  return [from, undefined];
}
