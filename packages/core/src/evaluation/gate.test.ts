import { hurried } from '../../../../test/support/timers';
import { minimize, RunError } from 'globalts';
import { describe, expect, test } from 'vitest';
import { searchFrom } from '../../../../test/support/local-search';
import { bowl, cube, recorded, timeless } from '../../../../test/support/objectives';

const bounds = cube(2);
const optimizerThat = (optimize) =>
  class Custom {
    optimize(run) {
      return optimize(run);
    }
  };

describe.each([
  ['synchronous', (objective) => objective],
  ['asynchronous', (objective) => async (x) => objective(x)],
])('a %s objective', (_, form) => {
  test('that throws ends the run with the point, the cause and the best so far', async () => {
    const cause = new Error('mesh failed');
    const objective = recorded((x) => {
      if (objective.calls.length === 40) throw cause;
      return bowl(x);
    });
    const error = await minimize(form(objective), { bounds, seed: 1 }).catch((error) => error);
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toContain('mesh failed');
    expect(error).toMatchObject({
      cause,
      point: objective.calls[39].x,
      result: { value: objective.lowest(), evaluations: 40 },
    });
  });

  test("that throws is a failed point under onError: 'skip'", async () => {
    const objective = recorded((x) => (x[0] < 0 ? JSON.parse('{') : bowl(x)));
    const result = await minimize(form(objective), { bounds, seed: 1, onError: 'skip' });
    expect(result.failures).toBe(objective.calls.filter(({ x }) => x[0] < 0).length);
    expect(result.value).toBeLessThan(1e-8);
  });

  test.each([['1.5'], [undefined], [null], [[1]], [{ value: '1' }], [1n]])(
    'that returns %s is an error at once',
    async (returned) => {
      const objective = recorded(() => returned);
      await expect(minimize(form(objective), { bounds, onError: 'skip' })).rejects.toThrow(
        'must return a number',
      );
      expect(objective.calls).toHaveLength(1);
    },
  );
});

test('a drawn seed is reported and repeats the run', async () => {
  const first = await minimize(bowl, { bounds });
  expect(timeless(await minimize(bowl, { bounds, seed: first.seed }))).toEqual(timeless(first));
});

test('-Infinity ends the run', async () => {
  expect(await minimize(() => -Infinity, { bounds })).toMatchObject({
    value: -Infinity,
    evaluations: 1,
    stopReason: 'target',
  });
});

test('a time limit ends a run whose objective never answers', async () => {
  const objective = recorded((x) =>
    objective.calls.length < 10 ? bowl(x) : new Promise(() => {}),
  );
  expect(await hurried(() => minimize(objective, { bounds, maxSeconds: 0.05 }))).toMatchObject({
    stopReason: 'maxSeconds',
    evaluations: 9,
    value: objective.lowest(),
  });
});

test('a signal that has already fired allows no evaluation', async () => {
  const objective = recorded(bowl);
  await expect(minimize(objective, { bounds, signal: AbortSignal.abort() })).rejects.toThrow(
    'aborted',
  );
  expect(objective.calls).toEqual([]);
});

test('progress ends with the result', async () => {
  const reports = [];
  const { x, value, evaluations } = await minimize(bowl, {
    bounds,
    seed: 1,
    onProgress: (progress) => reports.push(progress),
  });
  expect(reports.at(-1)).toMatchObject({ evaluations, minima: 1, best: { x, value } });
});

describe('a careless module', () => {
  const searching = (search) =>
    searchFrom(
      [0, 0],
      class Careless {
        search(...input) {
          return search(...input);
        }
      },
      objective,
      bounds,
    );
  const objective = recorded(bowl);

  test('cannot pass on a NaN or a point outside the box', async () => {
    const answers = [];
    await searching(function* () {
      answers.push(yield [NaN, 0], yield [Infinity, -7]);
    });
    expect(answers).toEqual([Infinity, bowl([5, -5])]);
    expect(objective.calls.map(({ x }) => x)).toEqual([
      [0, 0],
      [5, -5],
    ]);
  });

  test.each([
    [[1, 2, 3], '2 coordinates'],
    [7, 'must yield a point'],
  ])('that yields %j is told so', async (request, message) => {
    await expect(
      searching(function* () {
        yield request;
      }),
    ).rejects.toThrow(message);
  });

  test('that never stops is ended by the default budget', async () => {
    const optimizer = optimizerThat(async (run) => {
      for (;;) await run.evaluate(Array(5000).fill([0, 0]));
    });
    expect(await minimize(bowl, { bounds, optimizer })).toMatchObject({
      evaluations: 1_000_000,
      stopReason: 'maxEvaluations',
    });
  });

  test('that asks for nothing for ever is ended too', async () => {
    const optimizer = optimizerThat(async (run) => {
      for (;;) await run.evaluate([]);
    });
    expect((await minimize(bowl, { bounds, optimizer, start: [0, 0] })).stopReason).toBe('stalled');
  });
});

test('a search stays in its sub-box', async () => {
  const objective = recorded(bowl);
  const search = function* () {
    yield [
      [-1, -1],
      [1, 0.25],
    ];
  };
  const optimizer = optimizerThat((run) =>
    run.search(
      { search },
      { start: { point: [0, 0], value: 2 }, box: { lower: [0, 0], upper: [0.5, 0.5] } },
    ),
  );
  await minimize(objective, { bounds, optimizer });
  expect(objective.calls.map(({ x }) => x)).toEqual([
    [0, 0],
    [2.5, 1.25],
  ]);
});
