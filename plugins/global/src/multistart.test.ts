import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { bookProblem } from '../../../packages/problems/src';
import {
  bowl,
  cube,
  jittery,
  rastrigin,
  recorded,
  timeless,
} from '../../../test/support/objectives';

/** A local optimizer that evaluates nothing, so that every evaluation is a sample. */
function idleSearch(starts = []) {
  return class Idle {
    // eslint-disable-next-line require-yield
    *search(start) {
      starts.push(start);
      return start;
    }
  };
}

describe.each([
  ['Global', 1],
  ['PGlobal', 1],
  ['PGlobal', 4],
])('%s at parallelism %i', (module, parallelism) => {
  const run = (parameters, objective = rastrigin, options = {}) =>
    minimize(objective, {
      bounds: cube(3),
      seed: 1,
      parallelism,
      optimizer: { module, patience: 0, ...parameters },
      ...options,
    });

  test('MaxNumberOfSamples is exact, and the last samples are searched from', async () => {
    const starts = [];
    const result = await run({ maxNumberOfSamples: 70, localOptimizer: idleSearch(starts) });
    expect(result).toMatchObject({ stopReason: 'maxSamples', evaluations: 70 });
    expect(starts[0].value).toBe(result.value);
  });

  test('MaxNumberOfIterations and NewSampleSize fix the number of samples', async () => {
    const result = await run({
      maxNumberOfIterations: 3,
      newSampleSize: 21,
      localOptimizer: idleSearch(),
    });
    expect(result).toMatchObject({ stopReason: 'maxIterations', evaluations: 63 });
  });

  test('SampleReducingFactor is the share that is kept', async () => {
    const parameters = {
      maxNumberOfIterations: 1,
      sampleReducingFactor: 0.23,
      clusterizer: { alpha: 1 },
      localOptimizer: idleSearch(),
    };
    expect((await run(parameters)).localSearches).toBe(23);
  });

  test('MaxNumberOfLocalSearches is exact', async () => {
    expect(await run({ maxNumberOfLocalSearches: 13 })).toMatchObject({
      stopReason: 'maxLocalSearches',
      localSearches: 13,
    });
  });

  test('MaxNumberOfLocalOptima ends the run', async () => {
    const { stopReason, minima } = await run({ maxNumberOfLocalOptima: 4 });
    expect(stopReason).toBe('maxLocalOptima');
    expect(minima.length).toBeGreaterThanOrEqual(4);
    // Searches that were under way are finished, and what they find is kept.
    expect(minima.length).toBeLessThanOrEqual(parallelism === 1 ? 4 : 4 + parallelism);
  });

  test.each(['MaxNumberOfFunctionEvaluations', 'MaxFunctionEvaluations'])(
    '%s is exact, and an option overrides it',
    async (name) => {
      expect(await run({ [name]: 777 })).toMatchObject({
        stopReason: 'maxEvaluations',
        evaluations: 777,
      });
      expect((await run({ [name]: 777 }, rastrigin, { maxEvaluations: 900 })).evaluations).toBe(
        900,
      );
    },
  );

  test('MaxRuntimeInSeconds ends the run with the best call', async () => {
    const objective = recorded(rastrigin);
    const result = await run({ maxRuntimeInSeconds: 0.1 }, objective);
    expect(result).toMatchObject({
      stopReason: 'maxSeconds',
      value: objective.lowest(),
      evaluations: objective.calls.length,
    });
  });

  test('the run goes on without new minima until KnownGlobalOptimumValue is met', async () => {
    const met = await run({ patience: 1, knownGlobalOptimumValue: 0 }, bowl);
    expect(met.stopReason).toBe('target');
    expect(met.value).toBeLessThanOrEqual(1e-8);
    const unmet = await run({ patience: 1, knownGlobalOptimumValue: -1 }, bowl, {
      maxEvaluations: 30_000,
    });
    expect(unmet.stopReason).toBe('maxEvaluations');
  });

  test('the run ends when an iteration finds no new minimum', async () => {
    const result = await run({ patience: 1 }, bowl);
    expect(result.stopReason).toBe('converged');
    expect(result.minima).toHaveLength(1);
    expect((await run({ patience: 5 }, bowl)).evaluations).toBeGreaterThan(result.evaluations);
  });

  test('a search that its own limit cuts short is no minimum', async () => {
    const result = await run({
      maxNumberOfIterations: 1,
      localOptimizer: { maxFunctionEvaluations: 9 },
    });
    expect(result.evaluations).toBe(100 + 9 * result.localSearches);
    expect(result.minima).toEqual([]);
  });

  test("Branin's three minima are listed once each", async () => {
    const { objective } = bookProblem('Branin');
    const { minima } = await run({ patience: 3 }, objective, {
      bounds: [
        [-5, 10],
        [0, 15],
      ],
    });
    expect(minima.map(({ x }) => x[0].toFixed(3)).sort()).toEqual(['-3.142', '3.142', '9.425']);
    for (const { x, value } of minima) expect(objective(x)).toBe(value);
  });
});

test('on one worker PGlobal is Global', async () => {
  const [sequential, parallel] = await Promise.all(
    ['Global', 'PGlobal'].map((optimizer) =>
      minimize(rastrigin, { bounds: cube(2), seed: 3, optimizer }),
    ),
  );
  expect(timeless(parallel)).toEqual(timeless(sequential));
});

test('a large LocalSearchBatchSize starts searches that clustering would have saved', async () => {
  const searches = async (localSearchBatchSize) => {
    const optimizer = {
      module: 'PGlobal',
      localSearchBatchSize,
      maxNumberOfIterations: 1,
      clusterizer: { alpha: 0.01 },
    };
    return (await minimize(bowl, { bounds: cube(2), seed: 1, parallelism: 2, optimizer }))
      .localSearches;
  };
  expect([await searches(0), await searches(6), await searches(100)]).toEqual([3, 6, 10]);
});

test('PGlobal samples while it searches', async () => {
  class Lingering {
    *search() {
      for (;;) yield [1, 1];
    }
  }
  const optimizer = {
    module: 'PGlobal',
    newSampleSize: 20,
    sampleReducingFactor: 0.001,
    localOptimizer: Lingering,
  };
  const objective = recorded(bowl);
  await minimize(jittery(objective, 1), {
    bounds: cube(2),
    seed: 1,
    parallelism: 4,
    maxEvaluations: 200,
    optimizer,
  });
  const kinds = objective.calls.map(({ x }) => (x[0] === 5 ? 'L' : 's')).join('');
  expect(kinds).toMatch(/(L+s+){5}/);
});
