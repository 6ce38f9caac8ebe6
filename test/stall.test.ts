import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { journalled } from './support/journals';
import { cube, jittery, rastrigin, recorded, timeless } from './support/objectives';

const sinceBest = (calls) => {
  const values = calls.map(({ value }) => (Number.isNaN(value) ? Infinity : value));
  return values.length - 1 - values.indexOf(Math.min(...values));
};

test.each(['Auto', 'Bayesian', 'Global', 'PGlobal', 'Direct', 'Glods', 'Mlsl', 'Ssa', 'Niching'])(
  '%s stops just so many evaluations after its best',
  async (optimizer) => {
    const objective = recorded(rastrigin);
    const { stopReason } = await minimize(objective, {
      bounds: cube(3),
      optimizer,
      seed: 1,
      stallEvaluations: 15,
    });
    expect([stopReason, sinceBest(objective.calls)]).toEqual(['stallEvaluations', 15]);
  },
);

test('points from the cache do not count', async () => {
  const objective = recorded(rastrigin);
  const whole = { min: -9, max: 9, integer: true };
  await minimize(({ a, b }) => objective([a, b]), {
    variables: { a: whole, b: whole },
    seed: 1,
    stallEvaluations: 25,
  });
  expect(sinceBest(objective.calls)).toBe(25);
});

test('with workers it repeats at any timing', async () => {
  const options = { bounds: cube(3), seed: 1, parallelism: 4, stallEvaluations: 40 };
  const one = await minimize(jittery(rastrigin, 1), options);
  expect(timeless(await minimize(jittery(rastrigin, 2), options))).toEqual(timeless(one));
  expect(one.stopReason).toBe('stallEvaluations');
});

test('the count survives a resume, and a larger one goes on', async () => {
  const whole = await journalled({ seed: 1 }).run({ stallEvaluations: 30 });
  const { run } = journalled({ seed: 1, stallEvaluations: 30 });
  const stop = new AbortController();
  let calls = 0;
  await run({ signal: stop.signal }, (objective) => (x) => {
    if (++calls === whole.calls.length - 10) stop.abort();
    return objective(x);
  });
  const resumed = await run();
  expect([resumed.result, resumed.calls.length]).toEqual([whole.result, 10]);
  expect((await run()).calls).toEqual([]);
  const longer = await run({ stallEvaluations: 31 });
  expect(longer.calls.length).toBeGreaterThan(0);
  expect(longer.warnings).toEqual([]);
});

test('with several goals it counts from the last point that joined the front', async () => {
  const objective = ([x]) => ({ a: Math.round(3 * x), b: -Math.round(3 * x) });
  const result = await minimize(objective, {
    bounds: [[0, 1]],
    goal: ['a', 'b'],
    seed: 1,
    stallEvaluations: 20,
  });
  expect([result.stopReason, result.front.length]).toEqual(['stallEvaluations', 4]);
});

test('is refused under noise', async () => {
  await expect(
    minimize(rastrigin, { bounds: cube(2), noisy: true, stallEvaluations: 9 }),
  ).rejects.toThrow(/mostly luck/);
});
