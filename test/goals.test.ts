import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { goalProblems, hypervolumeGap } from '../packages/problems/src';
import { minimize, openStudy } from 'globalts';
import { goalChecks } from 'globalts/testing';
import { describe, expect, test } from 'vitest';
import { describeChecks } from './support/conformance';
import { cli, folderWith, inRepository, linesOf, recordsOf } from './support/files';
import { timeless } from './support/objectives';
import { requireProgram } from './support/tools';

/** Its front is x from 0 to 1 at y = 0.3. It refers to nothing outside itself. */
const twoBowls = ([x, y]) => ({ near: x * x + (y - 0.3) ** 2, far: (x - 1) ** 2 + (y - 0.3) ** 2 });
// prettier-ignore
const BOWLS = { bounds: [[-1, 2], [-1, 2]], goal: ['near', 'far'], seed: 1, maxEvaluations: 150 };

for (const optimizer of [
  'Auto',
  'Glods',
  'SmsEmoa',
  'GapModel',
  'PGlobal',
  'Direct',
  'Mlsl',
  'Ssa',
  'Niching',
])
  describeChecks(`${optimizer} with several goals`, goalChecks(optimizer, { budget: 2500 }));
describeChecks('Bayesian with several goals', goalChecks('Bayesian', { budget: 200 }));

describe('the result', () => {
  test('follows the directions, runs from the best in the first goal, and has a balanced x', async () => {
    const result = await minimize(({ size }) => ({ yield: Math.sqrt(size), cost: 1e-6 * size }), {
      variables: { size: { min: 0, max: 100 } },
      goal: { yield: 'max', cost: 'min' },
      maxEvaluations: 60,
      seed: 1,
    });
    const sizes = result.front.map(({ x }) => x.size);
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
    expect([sizes[0], sizes.at(-1)]).toEqual([100, 0]);
    expect(result.front).toContainEqual({ x: result.x, outputs: result.outputs });
    expect(result.value).toBe(Math.sqrt(result.x.size));
    expect(Math.abs(result.x.size - 33)).toBeLessThan(8);
  });

  test('has no point at which a goal is not finite', async () => {
    const objective = ([x]) => ({ a: x, b: x > 0.8 ? -Infinity : x > 0.6 ? NaN : -x });
    const { front, failures } = await minimize(objective, {
      ...BOWLS,
      bounds: [[0, 1]],
      goal: ['a', 'b'],
    });
    expect(front.at(-1).x[0]).toBeLessThanOrEqual(0.6);
    expect(failures).toBeGreaterThan(0);
  });

  test('warns if nothing is feasible, or if the goals do not conflict', async () => {
    const options = { ...BOWLS, maxEvaluations: 100 };
    const none = await minimize(twoBowls, { ...options, constraints: { near: { max: -1 } } });
    expect(none).toMatchObject({ front: [], feasible: false });
    const one = await minimize(([x]) => ({ near: x, far: 2 * x }), options);
    expect(one.warnings.join()).toMatch(/front has a single point/);
  });

  test('is the whole front of a grid', async () => {
    const variables = {
      metal: { choices: ['steel', 'alloy'] },
      ribs: { min: 1, max: 12, integer: true },
    };
    const objective = ({ metal, ribs }) => ({
      cost: ribs * (metal === 'alloy' ? 2.5 : 1),
      sag: (metal === 'alloy' ? 0.5 : 1) / ribs,
    });
    for (const optimizer of ['Auto', 'SmsEmoa', 'Glods', 'PGlobal']) {
      const { front, stopReason } = await minimize(objective, {
        variables,
        goal: ['cost', 'sag'],
        optimizer,
        seed: 1,
      });
      expect(stopReason).toBe('exhausted');
      expect(front.map(({ x }) => x.metal[0] + x.ribs).join(' ')).toBe(
        's1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12 a7 a8 a9 a10 a11 a12',
      );
    }
  });

  test('is not modelled on and on once a grid is exhausted', async () => {
    const journal = join(folderWith(), 'run.jsonl');
    const variables = { a: { min: 0, max: 5, integer: true }, k: { values: [1, 2, 3, 4] } };
    const objective = ({ a, k }) => ({ near: a + k, far: 10 / (1 + a) / k });
    const options = { variables, goal: BOWLS.goal, journal, seed: 1, maxEvaluations: 30 };
    expect((await minimize(objective, options)).stopReason).toBe('exhausted');
    expect(linesOf(journal).filter((line) => line.startsWith('{"memo"')).length).toBeLessThan(30);
  });

  test('lies on an equality', async () => {
    const { front } = await minimize(twoBowls, {
      ...BOWLS,
      equalities: [([x, y]) => y - x * x],
      maxEvaluations: 600,
    });
    expect(front.length).toBeGreaterThan(15);
    for (const { x } of front) expect(x[1]).toBeCloseTo(x[0] ** 2, 5);
  });

  test('trades a sum of squares, as the goal value, against an output', async () => {
    const objective = ([a, b]) => ({ residuals: [a - 1, b - 1], size: a * a + b * b });
    const { front, fit } = await minimize(objective, { ...BOWLS, goal: ['value', 'size'] });
    expect(front[0].outputs.value).toBeLessThan(1e-2);
    expect(front.at(-1).outputs.size).toBeLessThan(1e-2);
    expect(fit).toBeUndefined();
  });

  test('reaches each of ten goals', async () => {
    const goal = [...'abcdefghij'];
    const objective = ([x, y]) =>
      Object.fromEntries(
        goal.map((name, k) => [name, Math.hypot(x - Math.cos(k), y - Math.sin(k)) ** 2]),
      );
    const { front } = await minimize(objective, { ...BOWLS, goal, maxEvaluations: 200 });
    for (const name of goal)
      expect(Math.min(...front.map(({ outputs }) => outputs[name]))).toBeLessThan(0.05);
  });
});

test('the front is the same inline, on threads and after a resume', async () => {
  const folder = folderWith({
    'p.mjs': `export default { objective: ${twoBowls}, bounds: [[-1, 2], [-1, 2]] };`,
  });
  const [module, journal] = [join(folder, 'p.mjs'), join(folder, 'run.jsonl')];
  const options = { ...BOWLS, parallelism: 2, maxEvaluations: 200 };
  const inline = timeless(await minimize(twoBowls, options));
  expect(timeless(await minimize({ module }, { ...options, threads: 2 }))).toEqual(inline);

  const stop = new AbortController();
  let calls = 0;
  const counted = (x) => {
    if (++calls === 101) stop.abort();
    return twoBowls(x);
  };
  const half = await minimize(counted, { ...options, journal, signal: stop.signal });
  const made = recordsOf(journal).map(({ outputs }) => outputs);
  const unbeaten = made.filter((a) => !made.some((b) => b.near < a.near && b.far < a.far));
  expect(half.front).toHaveLength(unbeaten.length);
  expect(timeless(await minimize(counted, { ...options, journal }))).toEqual(inline);
  expect(calls).toBe(200);
  await expect(
    minimize(counted, { ...options, journal, goal: { near: 'min', far: 'max' } }),
  ).rejects.toThrow(/goal was/);
});

test('known points and a study share one front', async () => {
  const known = [{ x: [0.5, 0.3], ...twoBowls([0.5, 0.3]) }];
  const study = await openStudy({ ...BOWLS, known, maxEvaluations: 12 });
  for (let trial; (trial = await study.ask());) study.tell(trial.id, twoBowls(trial.x));
  const { front, evaluations } = await study.close();
  expect(evaluations).toBe(12);
  expect(front.map(({ x }) => x)).toContainEqual([0.5, 0.3]);
  expect(front.length).toBeGreaterThan(3);
});

test('a module of one objective sees the weighted value in every evaluation, and in its history', async () => {
  const sizes = [];
  class Probe {
    historySize = 100;
    async optimize(run) {
      const [fresh] = await run.evaluate([run.random.pointIn(run.box)]);
      expect(run.history.at(fresh.point).value).toBe(fresh.value);
      expect(run.best.value).toBe(Math.min(...run.history.all().map(({ value }) => value)));
      const local = {
        historySize: 1,
        *search(start, { history }) {
          expect([history[0].value, yield start.point]).toEqual([start.value, start.value]);
          return start;
        },
      };
      await run.search(local, { start: fresh });
      sizes.push(run.goalCount);
    }
  }
  await minimize(twoBowls, { ...BOWLS, optimizer: Probe, maxEvaluations: 60 });
  expect(new Set(sizes)).toEqual(new Set([1]));
});

test("a script's own export named goal means nothing to a plain objective", async () => {
  const folder = folderWith({
    'p.mjs': `export const goal = ['left', 'top']; export const bounds = [[-1, 2]];
      export const objective = ([x]) => (x - 1) ** 2;`,
  });
  const result = await minimize(
    { module: join(folder, 'p.mjs') },
    { seed: 1, maxEvaluations: 100 },
  );
  expect(result.x[0]).toBeCloseTo(1, 5);
  expect(result.front).toBeUndefined();
});

test.each([
  [{ goal: [] }, /goal: expected the name of an output, a list/],
  [{ goal: ['near', 'near'] }, /"near" is named twice/],
  [{ goal: { near: 'min', far: 'high' } }, /"far" must be 'min' or 'max'; received "high"/],
  [{ goal: [...'abcdefghijk'] }, /at most 10 goals/],
  [{ goal: ['near', 'fra'] }, /no number named "fra".*far/],
  [{ maximize: true }, /Give their directions/],
  [{ target: 0 }, /target does not go together with several goals/],
  [{ noisy: true }, /lucky draws/],
  [{ goal: 'near', optimizer: 'SmsEmoa' }, /SmsEmoa needs two or more goals/],
])('refuses %j', async (options, message) => {
  await expect(minimize(twoBowls, { ...BOWLS, ...options })).rejects.toThrow(message);
});

test('one goal with a direction is an ordinary goal', async () => {
  const result = await minimize(twoBowls, { ...BOWLS, goal: { far: 'max' } });
  expect(result).toMatchObject({ maximize: true, x: [-1, 2] });
  expect(result.front).toBeUndefined();
});

describe('the suite', () => {
  const named = (name) => goalProblems(1).find((problem) => problem.name === name);

  test.each([
    ['zdt1', 1.21 - 1 / 3],
    ['zdt2', 1.21 - 2 / 3],
    ['dtlz1', 1.331 - 1 / 6],
    ['dtlz2', 1.331 - Math.PI / 6],
  ])('knows the hypervolume of %s', (name, exact) => {
    expect(named(name).best.hypervolume / exact).toBeCloseTo(1, 2);
  });

  test.each([
    ['zdt3', 0.06],
    ['welded beam', 0.02],
    ['f1 and f8', 0.005],
  ])('the default closes most of the gap on %s', async (name, most) => {
    const { bounds, evaluate, best } = named(name);
    const objective = (x) => {
      const { goals, inequalities } = evaluate(x);
      return { a: goals[0], b: goals[1], inequalities };
    };
    const { front } = await minimize(objective, {
      bounds,
      goal: ['a', 'b'],
      seed: 1,
      maxEvaluations: 150 * bounds.length,
    });
    expect(
      hypervolumeGap(
        front.map(({ outputs }) => [outputs.a, outputs.b]),
        best,
      ),
    ).toBeLessThan(most);
  });

  test('globalts bench scores it', async () => {
    const { stdout } = await cli(
      'bench goals --only four-bar --budget 50 --seeds 1 -o SmsEmoa --json'.split(' '),
    );
    expect(Number(/"score": ?([\d.]+)/.exec(stdout)[1])).toBeGreaterThan(0.3);
  });
});

test('the command prints the ends of the example, and writes the front', async (context) => {
  requireProgram(context, 'ccx');
  const problem = inRepository('examples/calculix-truss/trade-off.json');
  const folder = folderWith();
  const flags = '--max-evaluations 12 --seed 1 --front front.csv --journal run.jsonl'.split(' ');
  const { stdout, stderr } = await cli(['run', problem, ...flags], folder);
  expect(stderr).toMatch(/Trading off/);
  expect(stdout).toMatch(/^front +\d+ point/);
  expect(stdout).toMatch(/lowest \w+ .*\n +(lowest|highest) \w+ .*\n +balanced /);
  const [, size] = /(\d+) point/.exec(stdout);
  expect(linesOf(join(folder, 'front.csv'))).toHaveLength(Number(size) + 1);
  expect(readFileSync(join(folder, 'run.jsonl'), 'utf8')).toMatch(/"goals":\[/);
});
