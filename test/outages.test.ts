import { hurried } from './support/timers';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { minimize } from 'globalts';
import { expect, test, vi } from 'vitest';
import { cli, folderWith, linesOf, recordsOf } from './support/files';
import { cube, jittery, rastrigin, timeless } from './support/objectives';

const bowl = ([x, y]) => (x - 1) ** 2 + (y + 2) ** 2;
const OPTIONS = { bounds: cube(2), seed: 1, maxEvaluations: 300, onError: 'skip', target: -1 };

/** A simulator that counts its own calls, and fails those for which `isDown` holds. */
function simulator(isDown) {
  const calls = { good: 0, failed: 0 };
  const objective = (x) => {
    if (isDown(calls, x)) throw (calls.failed++, new Error('no licence'));
    calls.good++;
    return bowl(x);
  };
  return { calls, objective };
}

test.each(['Auto', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa', 'Niching'])(
  '%s rides out an outage, and is not charged for it',
  async (optimizer) => {
    const { calls, objective } = simulator(({ good, failed }) => good === 30 && failed < 5);
    const result = await hurried(() =>
      minimize(objective, { ...OPTIONS, optimizer, maxEvaluations: 1000 }),
    );
    expect(result).toMatchObject({ evaluations: 1000, failures: 0 });
    expect(result.evaluations + result.lostCalls).toBe(calls.good + calls.failed);
    expect(calls.good).toBeGreaterThanOrEqual(1000);
    expect(result.warnings).toContainEqual(expect.stringMatching(/was down once.*no licence/));
    // The false failures must not pass for the rim of a second minimum.
    expect(result.minima.map(({ x }) => x)).toEqual([
      [expect.closeTo(1, 2), expect.closeTo(-2, 2)],
    ]);
  },
);

test('a region where the simulator fails is no outage', async () => {
  const { calls, objective } = simulator((_, [x]) => x < 0);
  const result = await minimize(objective, { ...OPTIONS, optimizer: 'Direct' });
  expect(result).toMatchObject({ evaluations: 300, failures: calls.failed, warnings: [] });
  expect(calls.good + calls.failed).toBe(300 + result.lostCalls);
});

/** It fails in three quarters of the box, which leads to probes. `repeats` counts them from outside. */
function mostlyFailing() {
  const calls = { all: 0, repeats: 0, points: new Set() };
  const objective = (point) => {
    const x = Object.values(point);
    calls.repeats = ++calls.all - calls.points.add(String(x)).size;
    if (x[0] < 0 || x[1] < 0) throw new Error('no mesh');
    return rastrigin(x);
  };
  return { calls, objective };
}

const WHOLE = { min: -9, max: 9, integer: true };
const SPACES = {
  real: { bounds: cube(2) },
  whole: { bounds: undefined, variables: { a: WHOLE, b: WHOLE, c: WHOLE } },
};

test.each(Object.keys(SPACES))(
  'probes change nothing in the result, at any timing (%s numbers)',
  async (space) => {
    let probes = 0;
    for (const optimizer of ['Auto', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Niching']) {
      for (const parallelism of [2, 8]) {
        const options = { ...OPTIONS, ...SPACES[space], optimizer, parallelism, cache: true };
        const inline = mostlyFailing();
        const expected = await minimize(inline.objective, options);
        // A NaN is no breakdown, so this run makes no probe.
        const withNaN = (x) =>
          Object.values(x)
            .slice(0, 2)
            .some((t) => t < 0)
            ? NaN
            : inline.objective(x);
        expect([expected.evaluations, expected.lostCalls ?? 0]).toEqual([
          inline.calls.points.size,
          inline.calls.repeats,
        ]);
        probes += inline.calls.repeats;
        expect(timeless(await minimize(withNaN, options))).toEqual(timeless(expected));
        for (const seed of [1, 2]) {
          const { calls, objective } = mostlyFailing();
          const delay = jittery(() => 0, seed);
          const result = await minimize(async (x) => (await delay([]), objective(x)), options);
          expect(timeless(result)).toEqual(timeless(expected));
          expect(calls.all).toBe(result.evaluations + (result.lostCalls ?? 0));
          expect(delay.load.mostAtOnce).toBeLessThanOrEqual(parallelism);
        }
      }
    }
    expect(probes).toBeGreaterThan(3);
  },
);

test.each([1, 3, 16])(
  'the probes grow with the logarithm of the failures (%i)',
  async (parallelism) => {
    for (const maxEvaluations of [24, 30, 100, 2000]) {
      // Every point after the twentieth fails, but one that has worked works again.
      const worked = new Set();
      const { calls, objective } = simulator(
        (_, x) => !(worked.size < 20 ? worked.add(String(x)) : worked).has(String(x)),
      );
      const options = { ...OPTIONS, optimizer: 'PGlobal', parallelism, maxEvaluations };
      const { evaluations, failures, lostCalls } = await minimize(objective, options);
      expect([evaluations, calls.good + calls.failed]).toEqual([
        maxEvaluations,
        maxEvaluations + lostCalls,
      ]);
      expect(lostCalls).toBeLessThanOrEqual(Math.log2(failures));
    }
  },
);

test.each([1, 4])(
  'a run with probes resumes as if it had not been broken (%i)',
  async (parallelism) => {
    const folder = folderWith();
    const options = { ...OPTIONS, parallelism, cache: true, seed: 4 };
    const expected = await minimize(mostlyFailing().objective, {
      ...options,
      journal: join(folder, 'whole'),
    });
    expect(expected.lostCalls).toBeGreaterThan(0);

    const lines = linesOf(join(folder, 'whole'));
    for (const end of [10, 50, lines.length - 20, lines.length]) {
      const journal = join(folder, `first-${end}`);
      writeFileSync(journal, lines.slice(0, end).join('\n') + '\n');
      const recorded = recordsOf(journal).length;
      const { calls, objective } = mostlyFailing();
      const result = await minimize(objective, { ...options, journal });
      expect(timeless(result)).toEqual(timeless(expected));
      expect(recorded + calls.all - (result.lostCalls ?? 0)).toBe(300);
    }
  },
);

/** Lets an outage last until the run has noticed it. */
function listener() {
  const warnings = [];
  return {
    logger: { debug: vi.fn(), info: vi.fn(), warn: (message) => warnings.push(message) },
    hasNoticed: () => warnings.some((message) => message.includes('seems to be down')),
  };
}

test.each([1, 4])('a batch function rides out an outage (%i)', async (parallelism) => {
  const { logger, hasNoticed } = listener();
  const { objective } = simulator(({ good }) => good >= 30 && !hasNoticed());
  const options = { ...OPTIONS, optimizer: 'PGlobal', parallelism, logger };
  const result = await minimize({ batch: (points) => points.map(objective) }, options);
  expect(result).toMatchObject({ evaluations: 300, failures: 0 });
  expect(result.warnings).toContainEqual(expect.stringMatching(/was down once.*no licence/));
});

test('calls that began before an outage and end well do not hide it', async () => {
  const { logger, hasNoticed } = listener();
  let begun = 0;
  const objective = async (x) => {
    if (++begun > 40 && !hasNoticed()) throw new Error('no licence');
    return bowl(await setTimeout(begun % 7, x));
  };
  const result = await minimize(objective, {
    ...OPTIONS,
    optimizer: 'PGlobal',
    parallelism: 4,
    logger,
  });
  expect(result).toMatchObject({ evaluations: 300, failures: 0, lostCalls: begun - 300 });
  expect(result.lostCalls).toBeLessThan(30);
});

test('an outage is noticed while an older call still runs', async () => {
  const { logger, hasNoticed } = listener();
  let [begun, isDown] = [0, false];
  const objective = async (x) => {
    if (isDown) throw new Error('no licence');
    if (++begun === 130) {
      isDown = true;
      for (let turns = 0; turns < 1000 && !hasNoticed(); turns++) await setImmediate();
      isDown = false;
    }
    return rastrigin(await setImmediate(x));
  };
  const options = { ...OPTIONS, optimizer: 'PGlobal', parallelism: 4, maxEvaluations: 500, logger };
  expect(await minimize(objective, options)).toMatchObject({ evaluations: 500, failures: 0 });
  expect(hasNoticed()).toBe(true);
});

test.each([295, 298])(
  'an outage from call %i on gives the end of the budget back',
  async (call) => {
    const { logger, hasNoticed } = listener();
    const { calls, objective } = simulator(({ good }) => good >= call && !hasNoticed());
    const result = await minimize(objective, { ...OPTIONS, logger });
    expect(result).toMatchObject({ evaluations: 300, failures: 0 });
    expect(result.lostCalls).toBe(calls.good + calls.failed - 300);
  },
);

test('a probe gets a batch to itself, so a bad point cannot fake an outage', async () => {
  const [worked, probes] = [new Set(), []];
  const batch = (points) => {
    if (points.some((x) => worked.has(String(x)))) probes.push(points.length);
    if (points.some(([x]) => Math.sin(1e6 * x) > 0.6)) throw new Error('no mesh');
    return points.map((x) => (worked.add(String(x)), rastrigin(x)));
  };
  for (const optimizer of ['Auto', 'PGlobal', 'Glods', 'Ssa']) {
    worked.clear();
    const options = { ...OPTIONS, optimizer, parallelism: 4, cache: true };
    expect((await minimize({ batch }, options)).warnings.join()).not.toContain('was down');
  }
  expect(new Set(probes)).toEqual(new Set([1]));
});

test('a batch that never returns costs its own points alone', async () => {
  const sizes = [];
  const batch = (points) =>
    sizes.push(points.length) === 10 ? new Promise(vi.fn()) : points.map(bowl);
  const options = { ...OPTIONS, optimizer: 'PGlobal', parallelism: 3, timeoutSeconds: 2 };
  expect(await minimize({ batch }, options)).toMatchObject({
    evaluations: 300,
    failures: sizes[9],
  });
  expect(Math.max(...sizes)).toBe(3);
});

test.each([1, 4])(
  'a journal that begins with failures replays exactly (%i)',
  async (parallelism) => {
    const folder = folderWith();
    for (let seed = 1; seed <= 10; seed++) {
      const journal = join(folder, `${seed}.jsonl`);
      const options = {
        ...OPTIONS,
        optimizer: 'Mlsl',
        target: undefined,
        maxEvaluations: 200,
        noisy: true,
        parallelism,
        seed,
        journal,
      };
      const { calls, objective } = mostlyFailing();
      const expected = await minimize(objective, options);
      expect(timeless(await minimize(objective, options))).toEqual(timeless(expected));
      expect(calls.all).toBe(expected.evaluations + (expected.lostCalls ?? 0));
    }
  },
);

test.each([1, 4])('an outage that lasts leaves a journal to resume (%i)', async (parallelism) => {
  const journal = join(folderWith(), 'run.jsonl');
  const options = { ...OPTIONS, optimizer: 'PGlobal', journal, parallelism, outageSeconds: 0.3 };
  let isMended = false;
  const { calls, objective } = simulator(({ good }) => good >= 40 && !isMended);
  const stopped = await minimize(objective, options);
  expect(stopped).toMatchObject({ stopReason: 'outage', evaluations: 40, failures: 0 });
  expect(stopped.lostCalls).toBe(calls.failed);
  expect(calls.failed).toBeLessThan(15);

  isMended = true;
  expect(await minimize(objective, options)).toMatchObject({ evaluations: 300, failures: 0 });
  const good = recordsOf(journal).filter(({ reason }) => !reason);
  expect([calls.good, good.length]).toEqual([300, 300]);
  expect(good.filter(({ x, value }) => value !== bowl(x))).toEqual([]);
});

test('a program that stays down ends the command with an error code', async () => {
  const script = 'touch calls; [ $(wc -l < calls) -lt 12 -o -e up ] && echo $1 | tee -a calls';
  const folder = folderWith({
    'p.json': JSON.stringify({ command: ['sh', '-c', script, 'sh'], bounds: cube(1) }),
  });
  const line = 'run p.json -o Global --max-evaluations 30 --outage-seconds 0.3 --journal j';
  const stopped = await cli(line.split(' '), folder);
  expect(stopped.code).toBe(1);
  expect(stopped.stdout).toContain('Run the same again to resume');
  writeFileSync(join(folder, 'up'), '');
  expect((await cli(line.split(' '), folder)).code).toBe(0);
  expect(new Set(linesOf(join(folder, 'calls'))).size).toBe(30);
  expect(linesOf(join(folder, 'calls'))).toHaveLength(30);
});
