import {
  isEvaluation,
  toEvaluation,
  type Evaluation,
  type Reading,
} from '../evaluation/evaluation';
import {
  distance,
  packed,
  project,
  unitBox,
  type Box,
  type Point,
  type Sample,
} from '../geometry/point';
import type { Hints } from '../hints';
import type { LocalOptimizer, Search, SearchContext, SearchTask } from '../interfaces';
import { quote } from '../messages';
import type { Domain } from '../problem/domain';
import { Random } from '../random';
import type { Plan } from './job';

/** A local search as plain data. */
export interface SearchOrder {
  readonly start: Sample;
  readonly subBox: Box | undefined;
  readonly allowance: number;
  readonly hints: Hints;
  readonly stopNear: SearchTask['stopNear'];
  readonly history: readonly Evaluation[];
  readonly seed: number;
  readonly stream: number;
}

export interface SearchEnd extends Sample {
  readonly converged: boolean;
  readonly reported: readonly Sample[];
  /** Present if the search returned a whole evaluation. */
  readonly evaluation: Evaluation | undefined;
}

export function planEvaluation(points: readonly Point[]): Plan<Reading[], Reading[]> {
  return {
    begin: (read) => read(points),
    allowance: Infinity,
    conclude: (readings) => readings ?? [],
  };
}

export function planSearch(
  plain: LocalOptimizer,
  inner: LocalOptimizer | undefined,
  order: SearchOrder,
  domain: Domain,
  forDiscrete: (optimizer: LocalOptimizer) => LocalOptimizer,
): Plan<Sample | undefined, SearchEnd> {
  const { start, subBox, allowance, hints, stopNear, history } = order;
  const { integerAxes } = domain;
  const stepping = integerAxes.length > 0 ? forDiscrete(plain) : plain;
  const optimizer = domain.repair?.forSearch(stepping) ?? stepping;
  const box = subBox ?? unitBox(start.point.length);
  const reported: Sample[] = [];
  // A search may copy a record and change its point, so each is known again by its outputs.
  const records = new WeakMap<object, Evaluation>();
  const handOut = (evaluation: Evaluation) => {
    records.set(evaluation.outputs, evaluation);
    return evaluation;
  };
  const recordOf = (sample: Sample) => {
    const record = isEvaluation(sample) ? records.get(sample.outputs) : undefined;
    const isSame =
      record && distance(domain.snap(record.point), domain.snap(sample.point), 'max') === 0;
    const flags = 'isWithinRounding' in sample && { isWithinRounding: true };
    return isSame ? { ...record, ...flags, point: project(sample.point, box) } : undefined;
  };
  if (isEvaluation(start)) handOut(start);
  return {
    begin(read) {
      const context: SearchContext = {
        box,
        integerAxes,
        grid: domain.grid,
        units: domain.units,
        allowance,
        hints,
        history,
        inner,
        random: new Random(order.seed, order.stream),
        report: ({ point, value }) => void reported.push({ point: project(point, box), value }),
        *evaluate(asked): Search<Evaluation[]> {
          checkPoints(asked, 'context.evaluate');
          const points = asked.map((point) => project(point, box));
          return (yield* read(points)).map((reading, i) =>
            handOut(toEvaluation(reading, points[i])),
          );
        },
      };
      // The optimizer gets a copy, as it would on another thread.
      return optimizer.search({ ...start, point: packed(start.point) }, context);
    },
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
      return {
        point: project(end.point, box),
        value: end.value,
        converged: end === minimum && end.value < Infinity,
        reported,
        evaluation: minimum && recordOf(minimum),
      };
    },
  };
}

export function checkPoints(points: readonly Point[], taker: string): void {
  if (!Array.isArray(points) || typeof points.at(0) === 'number')
    throw new TypeError(`${taker} takes an array of points, but was given ${quote(points)}.`);
}

function isSample({ point, value }: Partial<Sample>, dimension: number): boolean {
  return typeof value === 'number' && point?.length === dimension && !point.some(Number.isNaN);
}
