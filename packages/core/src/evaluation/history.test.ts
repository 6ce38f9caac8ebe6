import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith, inRepository } from '../../../../test/support/files';
import { bowl, cube, jittery, recorded, timeless } from '../../../../test/support/objectives';
import { distance } from '../geometry/point';
import { toEvaluation } from './evaluation';
import { RecentEvaluations } from './history';

test('it answers as a plain list would', () => {
  const point = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 2, maxLength: 2 });
  fc.assert(
    fc.property(fc.array(point), point, fc.nat(9), (points, center, count) => {
      const history = new RecentEvaluations();
      const all = points.map((point, i) => toEvaluation(i, point));
      for (const evaluation of all) history.add(evaluation);
      const gap = ({ point }) => distance(point, center, 'euclidean');
      const nearest = all.toReversed().sort((a, b) => gap(a) - gap(b));
      expect(history.nearest(center, count)).toEqual(nearest.slice(0, count));
      expect(history.at(center)).toBe(all.findLast((evaluation) => gap(evaluation) === 0));
    }),
  );
});

test('it keeps the latest, within its bounds', () => {
  const history = new RecentEvaluations();
  history.at([0]);
  for (let i = 0; i < 25_000; i++) history.add(toEvaluation(i, [i]));
  expect([history.size, history.at([14_999]), history.at([15_000]).value]).toEqual([
    10_000,
    undefined,
    15_000,
  ]);
  const residuals = Array(2 ** 20).fill(0);
  for (let i = 0; i < 20; i++) history.add({ ...toEvaluation(i, [i]), residuals });
  expect(history.size).toBe(7);
});

test('a run in which no module asks for a history keeps none', async () => {
  class Curious {
    async optimize(run) {
      await run.evaluate([[0, 0]]);
      return run.history.all();
    }
  }
  await expect(minimize(bowl, { bounds: cube(2), optimizer: Curious })).rejects.toThrow(
    'historySize',
  );
});

test('modules see the committed evaluations, the same at any timing', async () => {
  async function observe(objective) {
    const seen = [];
    const local = {
      historySize: 3,
      *search(start, context) {
        const [own] = yield* context.evaluate([context.random.pointIn(context.box)]);
        seen.push([start, own, ...context.history]);
      },
    };
    class Observer {
      historySize = 100;
      async optimize(run) {
        const lane = async () => {
          const [start] = await run.evaluate([run.random.pointIn(run.box)]);
          await run.search(local, { start });
          expect(run.history.size).toBe(run.evaluations);
        };
        await Promise.all(Array.from({ length: 12 }, lane));
        seen.push(run.history.all());
      }
    }
    const inequalities = [([x]) => x];
    const optimizer = { module: Observer, penalty: 'Quadratic' };
    await minimize(objective, {
      bounds: cube(2, -1, 1),
      inequalities,
      optimizer,
      seed: 1,
      parallelism: 3,
    });
    return seen.map((list) => JSON.stringify(list)).sort();
  }
  const objective = recorded(bowl);
  const seen = await observe(objective);
  expect(await observe(jittery(bowl, 2))).toEqual(seen);

  const all = JSON.parse(seen.reduce((a, b) => (b.length > a.length ? b : a)));
  const truth = objective.calls.map(({ x, value }) => `${x} ${value} ${x[0]}`);
  const told = all.map(
    ({ point, objective, inequalities }) => `${point} ${objective} ${inequalities}`,
  );
  expect(told.sort()).toEqual(truth.sort());
});

test('the example plugin finds the design, on threads and after a crash alike', async () => {
  const [module, optimizer] = ['beam.js', 'config.json'].map((name) =>
    inRepository(`examples/history-plugin/${name}`),
  );
  const options = { optimizer, seed: 1, parallelism: 2, maxEvaluations: 600 };
  const inline = timeless(await minimize({ module }, options));
  // Both limits are active, so 6 · 5000 · 1000 / (16 width³) = 250.
  expect(inline.x.width).toBeCloseTo(Math.cbrt(7500), 2);

  const journal = join(folderWith(), 'run.jsonl');
  expect(timeless(await minimize({ module }, { ...options, threads: 2, journal }))).toEqual(inline);
  writeFileSync(journal, readFileSync(journal, 'utf8').split('\n').slice(0, 150).join('\n'));
  expect(timeless(await minimize({ module }, { ...options, threads: 2, journal }))).toEqual(inline);
});
