import { distance, project, unitBox, type Box, type Point, type Sample } from '../geometry/point';
import type { Hints, LocalOptimizer, Search, SearchTask } from '../interfaces';
import { quote } from '../messages';
import { Random } from '../random';
import type { Domain } from './domain';
import { withIntegerSteps } from './integer-steps';
import type { Plan } from './job';

/** A local search as plain data. */
export interface SearchOrder {
  readonly start: Sample;
  readonly subBox: Box | undefined;
  readonly allowance: number;
  readonly hints: Hints;
  readonly stopNear: SearchTask['stopNear'];
  readonly seed: number;
  readonly stream: number;
}

export interface SearchEnd extends Sample {
  readonly converged: boolean;
  readonly reported: readonly Sample[];
}

export function planEvaluation(points: readonly Point[]): Plan<number[], number[]> {
  function* search(): Search<number[]> {
    return (yield points) as number[];
  }
  return { search: search(), allowance: Infinity, conclude: (values) => values ?? [] };
}

export function planSearch(
  plain: LocalOptimizer,
  order: SearchOrder,
  domain: Domain,
): Plan<Sample | undefined, SearchEnd> {
  const { start, subBox, allowance, hints, stopNear } = order;
  const optimizer = domain.integerAxes.length > 0 ? withIntegerSteps(plain, domain) : plain;
  const box = subBox ?? unitBox(start.point.length);
  const reported: Sample[] = [];
  const report = ({ point, value }: Sample) =>
    void reported.push({ point: project(point, box), value });
  const context = { box, allowance, hints, report, random: new Random(order.seed, order.stream) };
  return {
    // The optimizer gets a copy, as it would on another thread.
    search: optimizer.search({ point: start.point.slice(), value: start.value }, context),
    allowance,
    subBox,
    isPointless:
      stopNear &&
      ((point, value) =>
        stopNear.minima.some(
          (known) => known.value <= value && distance(known.point, point, 'max') <= stopNear.radius,
        )),
    conclude(minimum, lowest) {
      if (minimum && !isSample(minimum, start.point.length)) {
        throw new TypeError(
          `it must return { point, value } or nothing, but returned ${quote(minimum)}.`,
        );
      }
      const end = minimum ?? (lowest && lowest.value < start.value ? lowest : start);
      const converged = end === minimum && end.value < Infinity;
      return { point: project(end.point, box), value: end.value, converged, reported };
    },
  };
}

function isSample({ point, value }: Partial<Sample>, dimension: number): boolean {
  return typeof value === 'number' && point?.length === dimension && !point.some(Number.isNaN);
}
