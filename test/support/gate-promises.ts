import { statSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, RunError } from 'globalts';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, inRepository } from './files';
import { bowl, cube, jittery, rastrigin, recorded, timeless } from './objectives';

/** The gate's seven promises, for one optimizer config. */
export function describeGatePromises(name, optimizer, { precision = 1e-4 } = {}) {
  const run = (objective, bounds, options = {}) =>
    minimize(objective, { bounds, optimizer, seed: 1, maxEvaluations: 3000, ...options });

  describe(`the gate's promises with ${name}`, () => {
    test('points stay within bounds that do not survive scaling', async () => {
      const bounds = [
        [0.1, 0.7],
        [-1 / 3, 1e-3],
        [1e15 + 2, 1e15 + 7],
      ];
      const objective = recorded(([a, b, c]) => b - a - (c - 1e15));
      await run(objective, bounds);
      const strays = objective.calls.filter(
        ({ x }) => !x.every((t, i) => t >= bounds[i][0] && t <= bounds[i][1]),
      );
      expect(strays).toEqual([]);
    });

    test('the objective may keep and overwrite its argument', async () => {
      const seen = new Set();
      const vandal = (x) => {
        const value = Array.isArray(x) && !seen.has(x) ? rastrigin(x) : undefined;
        seen.add(x.fill(NaN));
        return value;
      };
      expect(timeless(await run(vandal, cube(2)))).toEqual(timeless(await run(rastrigin, cube(2))));
    });

    test.each([1, 2, 37, 250])(
      'a budget of %i is exact and the result is the best call',
      async (maxEvaluations) => {
        for (const parallelism of [1, 5]) {
          const objective = recorded(rastrigin);
          const result = await run(jittery(objective, 1), cube(4), {
            maxEvaluations,
            parallelism,
            target: -1,
          });
          expect(objective.calls.length).toBe(maxEvaluations);
          expect(result).toMatchObject({
            evaluations: maxEvaluations,
            value: objective.lowest(),
            stopReason: 'maxEvaluations',
          });
          expect(rastrigin(result.x)).toBe(result.value);
        }
      },
    );

    test('a run without any limit ends', async () => {
      const result = await run(bowl, cube(2), { maxEvaluations: undefined });
      expect(result.value).toBeLessThan(precision);
      expect(result.evaluations).toBeLessThan(1_000_000);
    });

    test('an abort leaves the best call', async () => {
      const controller = new AbortController();
      const objective = recorded((x) => {
        if (objective.calls.length === 130) controller.abort();
        return rastrigin(x);
      });
      const result = await run(objective, cube(3), { signal: controller.signal });
      expect(result).toMatchObject({
        stopReason: 'aborted',
        evaluations: 130,
        value: objective.lowest(),
      });
    });

    test('failed points are counted and passed by', async () => {
      const objective = recorded((x) => (x[0] < -1 ? NaN : x[1] > 3 ? Infinity : bowl(x)));
      const result = await run(objective, cube(2));
      expect(result.failures).toBe(
        objective.calls.filter(({ value }) => !Number.isFinite(value)).length,
      );
      expect(result.value).toBeLessThan(precision);
      expect(result.minima.filter(({ value }) => !Number.isFinite(value))).toEqual([]);
      await expect(run(() => NaN, cube(2), { maxEvaluations: undefined })).rejects.toThrow(
        RunError,
      );
    });

    test.each([{}, { target: 2.5 }])(
      'timing and threads do not change the result, given %j',
      async (limit) => {
        const options = { parallelism: 3, maxEvaluations: 1500, ...limit };
        const inline = timeless(await run(rastrigin, cube(3), options));
        for (const seed of [1, 2]) {
          const objective = jittery(rastrigin, seed);
          expect(timeless(await run(objective, cube(3), options))).toEqual(inline);
          expect(objective.mostAtOnce).toBeLessThanOrEqual(3);
        }

        const calls = join(folderWith(), 'calls');
        vi.stubEnv('CALLS', calls);
        onTestFinished(() => void vi.unstubAllEnvs());
        const threaded = await run({ module: inRepository('test/fixtures/counted.mjs') }, cube(3), {
          ...options,
          threads: 2,
        });
        expect(timeless(threaded)).toEqual(inline);
        expect(statSync(calls).size).toBe(inline.evaluations);
      },
    );

    test.each([
      ['one variable', bowl, cube(1), [1]],
      [
        'a fixed variable',
        bowl,
        [
          [-5, 5],
          [3, 3],
          [-5, 5],
        ],
        [1, 3, 1],
      ],
      ['only fixed variables', bowl, [[2, 2]], [2]],
      [
        'a minimum on a face',
        bowl,
        [
          [2, 7],
          [-5, 5],
        ],
        [2, 1],
      ],
      ['a minimum in a corner', bowl, cube(3, 2, 7), [2, 2, 2]],
      [
        'a box 1e-19 wide',
        (x) => bowl(x.map((t) => t * 3e19)),
        cube(2, 0, 1e-19),
        [1e-19 / 3, 1e-19 / 3],
      ],
      ['a box 1e15 wide', (x) => bowl(x.map((t) => t / 3e14)), cube(2, 0, 1e15), [3e14, 3e14]],
    ])('%s', async (_, objective, bounds, minimizer) => {
      const { x } = await run(objective, bounds);
      bounds.forEach(([min, max], i) => {
        expect(Math.abs(x[i] - minimizer[i])).toBeLessThanOrEqual(
          Math.sqrt(precision) * (max - min) * 0.2,
        );
      });
    });

    test('a constant function', async () => {
      const result = await run(() => 7, cube(3), { maxEvaluations: undefined });
      expect(result.value).toBe(7);
      expect(result.evaluations).toBeLessThan(1_000_000);
    });

    test('a start on a bound is evaluated first, exactly as given', async () => {
      const objective = recorded(bowl);
      const result = await run(objective, cube(2, -0.7, 5.3), { start: [5.3, 0.1] });
      expect(objective.calls[0].x).toEqual([5.3, 0.1]);
      expect(result.value).toBeLessThan(precision);
    });

    test('500 variables', async () => {
      const objective = recorded(bowl);
      const result = await run(objective, cube(500), { maxEvaluations: 4000 });
      expect(result.value).toBe(objective.lowest());
      expect(result.value).toBeLessThan(objective.calls[0].value);
    });
  });
}
