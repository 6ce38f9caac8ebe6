import { deepEqual, equal, ok } from 'node:assert/strict';
import { minimize } from '@globalts/api';
import { Random, type ModuleConfig, type Point } from '@globalts/core';
import { build, checksFrom, DEFAULT_PRECISION, type Check } from './check';
import { bowl, cube } from './objectives';

const copy = (points: readonly Point[]) => points.map((point) => [...point]);

export function samplerChecks(config: ModuleConfig): Check[] {
  const create = async (dimension: number) =>
    (await build(config, 'Sampler')).createSequence(dimension, new Random(1));

  return checksFrom({
    async 'gives as many points as it is asked for, all in the box'() {
      for (const dimension of [1, 2, 7, 100]) {
        const sequence = await create(dimension);
        for (const count of [1, 0, 33, 2]) {
          const points = sequence(count);
          equal(
            points.length,
            count,
            `It was asked for ${count} points and gave ${points.length}.`,
          );
          const isInside = (point: Point) =>
            point.length === dimension && point.every((x) => x >= -1 && x <= 1);
          const stray = points.find((point) => !isInside(point));
          ok(!stray, `[${String(stray)}] is no point of [-1, 1] in ${dimension} variables.`);
        }
      }
    },

    async 'leaves the points that it has given as they are'() {
      const sequence = await create(3);
      const first = sequence(10);
      const before = copy(first);
      sequence(10);
      deepEqual(copy(first), before, 'The run keeps the points, so no array may be used twice.');
    },

    async 'goes on to new points'() {
      const sequence = await create(2);
      const distinct = new Set([...sequence(50), ...sequence(50)].map(String)).size;
      ok(distinct >= 90, `Only ${distinct} of 100 points differ.`);
    },

    async 'reaches every part of the box'() {
      const third = (x: number) => Math.min(Math.floor(1.5 * (x + 1)), 2);
      const parts = new Set((await create(2))(500).map((point) => point.map(third).join())).size;
      equal(parts, 9, `500 points lie in only ${parts} of the 9 parts of a square.`);
    },

    async 'repeats from a seed, and keeps two sequences apart'() {
      const sampler = await build(config, 'Sampler');
      const [first, second] = [1, 1].map((seed) => sampler.createSequence(3, new Random(seed)));
      for (const count of [5, 20]) {
        deepEqual(
          copy(first(count)),
          copy(second(count)),
          'One seed gave other points. Draw numbers only from the given random, and keep all state in the sequence.',
        );
      }
    },

    async 'leads Global to a minimum'() {
      const optimizer = { module: 'Global', sampler: config };
      const { value } = await minimize(bowl, {
        bounds: cube(3),
        optimizer,
        seed: 1,
        maxEvaluations: 3000,
      });
      ok(value < DEFAULT_PRECISION, `The minimum is 0, but the run ended at ${value}.`);
    },
  });
}
