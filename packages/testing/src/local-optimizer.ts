import { deepEqual, ok } from 'node:assert/strict';
import {
  project,
  Random,
  type Box,
  type LocalOptimizer,
  type ModuleConfig,
  type SearchContext,
} from '@globalts/core';
import { toEvaluation } from '@globalts/core/runtime';
import { build, checksFrom, DEFAULT_PRECISION, type Check, type CheckOptions } from './check';
import { Driver, MOST_POINTS, sampleOf, scaledBox } from './driver';
import { globalOptimizerChecks } from './global-optimizer';
import type { Formula } from './objectives';

const valley: Formula = ([x, y]) => (x - 0.3) ** 2 + 4 * (y + 0.2) ** 2;

function begin(
  optimizer: LocalOptimizer,
  objective: Formula,
  start: number[],
  box: Box = scaledBox(2),
) {
  const context: SearchContext = {
    box,
    integerAxes: [],
    grid: {
      choiceAxes: [],
      levels: start.map(() => Infinity),
      step: (point) => point,
      snap: (point) => point,
    },
    history: [],
    *evaluate(asked) {
      const points = asked.map((point) => project(point, box));
      const values = (yield points) as number[];
      return points.map((point, i) => toEvaluation(values[i], point));
    },
    random: new Random(1),
    allowance: MOST_POINTS,
    hints: {},
    report: () => undefined,
  };
  return new Driver(optimizer.search(sampleOf(objective, start), context), objective, box);
}

/** Checks single searches, and then whole runs of PGlobal with this local optimizer. */
export function localOptimizerChecks(config: ModuleConfig, options: CheckOptions = {}): Check[] {
  const { precision = DEFAULT_PRECISION } = options;
  const create = () => build(config, 'LocalOptimizer');
  async function reaches(minimum: number, objective: Formula, start: number[], box?: Box) {
    const end = begin(await create(), objective, start, box).finish();
    ok(end, 'The search gave up.');
    ok(
      end.value - minimum < precision,
      `The minimum is ${minimum}, but the search ended at ${end.value}.`,
    );
  }

  const searchChecks = checksFrom({
    'a search returns the minimum of a valley': () => reaches(0, valley, [-0.6, 0.7]),
    'a search leaves a corner': () => reaches(0, valley, [1, -1]),
    'a search goes round failed points': () =>
      reaches(0, (x) => (x[0] < -0.61 || x[1] > 0.71 ? Infinity : valley(x)), [-0.6, 0.7]),
    'a search keeps to a part of the box': () =>
      reaches(valley([0, -0.2]), valley, [-0.6, 0.3], { lower: [-1, -0.5], upper: [0, 0.5] }),

    async 'a search ends on a plateau'() {
      begin(await create(), () => 7, [0.1, 0.2]).finish();
    },

    async 'searches that share an instance do not disturb each other'() {
      const alone = begin(await create(), valley, [-0.6, 0.7]);
      alone.finish();
      const shared = await create();
      const [first, second] = [
        begin(shared, valley, [-0.6, 0.7]),
        begin(shared, valley, [0.9, 0.1]),
      ];
      while (first.advance()) second.advance();
      deepEqual(
        first.asked,
        alone.asked,
        "The search took another path. Keep its state in the generator, and draw numbers only from the context's random.",
      );
    },
  });
  const runChecks = globalOptimizerChecks({ module: 'PGlobal', localOptimizer: config }, options);
  return [...searchChecks, ...runChecks.map(({ name, run }) => ({ name: `a run ${name}`, run }))];
}
