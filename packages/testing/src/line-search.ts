import { deepEqual, equal, ok } from 'node:assert/strict';
import { minimize } from '@globalts/api';
import type { LineSearch, ModuleConfig } from '@globalts/core';
import { build, checksFrom, DEFAULT_PRECISION, type Check, type CheckOptions } from './check';
import { Driver, sampleOf, scaledBox } from './driver';
import { bowl, cube, type Formula } from './objectives';

const BOX = scaledBox(2);
const DIRECTION = Object.freeze([0.6, 0.8]);
const STEP = 0.01;

/** A parabola along the line through the origin, lowest at this distance from it. */
const lowestAt =
  (distance: number): Formula =>
  ([x, y]) =>
    (0.6 * x + 0.8 * y - distance) ** 2;

const begin = (search: LineSearch, objective: Formula, from = [0, 0]) =>
  new Driver(search.searchLine(sampleOf(objective, from), DIRECTION, STEP, BOX), objective, BOX);

export function lineSearchChecks(
  config: ModuleConfig,
  { precision = DEFAULT_PRECISION }: CheckOptions = {},
): Check[] {
  const create = () => build(config, 'LineSearch');
  async function descends(objective: Formula, sign: number) {
    const end = begin(await create(), objective).finish();
    ok(end.value < objective([0, 0]), 'It found no lower point.');
    equal(Math.sign(end.step), sign, 'The step must have the sign of the side that was taken.');
    return end.point;
  }
  async function staysPut(objective: Formula, from = [0, 0]) {
    const { point, step } = begin(await create(), objective, from).finish();
    deepEqual(
      [point, Math.abs(step)],
      [from, 0],
      'Without a lower point it must return its start and the step 0.',
    );
  }

  return checksFrom({
    async 'finds a lower point ahead, on the line'() {
      const [x, y] = await descends(lowestAt(0.4), 1);
      ok(Math.abs(0.8 * x - 0.6 * y) < 1e-12, `[${x}, ${y}] is not on the line.`);
    },
    async 'finds a lower point behind'() {
      await descends(lowestAt(-0.4), -1);
    },
    async 'stops short of failed points'() {
      await descends((x) => (x[0] > 0.1 ? Infinity : lowestAt(0.4)(x)), 1);
    },
    async 'ends inside the box where the line keeps falling'() {
      const point = await descends(lowestAt(50), 1);
      ok(
        point.every((x) => Math.abs(x) <= 1),
        `[${point.join(', ')}] lies outside the box.`,
      );
    },
    'stays at a minimum': () => staysPut(lowestAt(0)),
    'stays on a plateau': () => staysPut(() => 7),
    'stays in the lowest corner': () => staysPut(lowestAt(50), [1, 1]),

    async 'searches that share an instance do not disturb each other'() {
      const alone = begin(await create(), lowestAt(0.4));
      alone.finish();
      const shared = await create();
      const [first, second] = [begin(shared, lowestAt(0.4)), begin(shared, lowestAt(-0.7))];
      while (first.advance()) second.advance();
      deepEqual(
        first.asked,
        alone.asked,
        'The search took another path. Keep its state in the generator.',
      );
    },

    async 'leads NUnirandi to a minimum'() {
      const optimizer = {
        module: 'Global',
        localOptimizer: { module: 'NUnirandi', lineSearch: config },
      };
      const { value } = await minimize(bowl, {
        bounds: cube(3),
        optimizer,
        seed: 1,
        maxEvaluations: 3000,
      });
      ok(value < precision, `The minimum is 0, but the run ended at ${value}.`);
    },
  });
}
