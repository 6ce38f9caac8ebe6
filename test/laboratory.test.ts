import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, openStudy } from 'globalts';
import { describe, expect, test } from 'vitest';
import { cli, folderWith, inRepository, linesOf } from './support/files';

const variables = { t: { min: 40, max: 120, step: 1 }, p: { min: 1, max: 5 } };
const TERMS = { variables, maxEvaluations: 12, parallelism: 3, seed: 1 };
const cost = ({ t, p }) => 1 + (t - 93) ** 2 / 100 + (p - 2) ** 2;
const askFor = async (study, count) => {
  const trials = [];
  while (trials.length < count) trials.push(await study.ask());
  return trials;
};

async function finish(study, measure = cost) {
  const trials = [];
  for (let trial; (trial = await study.ask()); trials.push(trial))
    study.tell(trial.id, measure(trial.x));
  return { trials, result: await study.close() };
}

describe.each(['with', 'without'])('%s a journal', (word) => {
  const open = () =>
    openStudy({ ...TERMS, journal: word === 'with' ? join(folderWith(), 'j') : undefined });

  test('a correction replaces an answer, and keeps the ids, the open trials and the budget', async () => {
    const study = await open();
    const [first, second, third] = await askFor(study, 3);
    study.tell(first.id, -100);
    study.tell(second.id, cost(second.x));
    study.correct(first.id, cost(first.x));
    const fourth = await study.ask();
    for (const { id, x } of [third, fourth]) study.tell(id, cost(x));
    const { trials, result } = await finish(study);
    expect([fourth, ...trials].map(({ id }) => id)).toEqual([4, 5, 6, 7, 8, 9, 10, 11, 12]);
    const lowest = Math.min(...[first, second, third, fourth, ...trials].map(({ x }) => cost(x)));
    expect(result).toMatchObject({
      evaluations: 12,
      value: lowest,
      seed: 1,
      stopReason: 'maxEvaluations',
    });
  });

  test('an answer can be corrected when the study is over', async () => {
    const study = await open();
    let last;
    for (let trial; (trial = await study.ask()); last = trial) study.tell(trial.id, cost(trial.x));
    study.correct(last.id, -1);
    expect(await finish(study)).toMatchObject({
      trials: [],
      result: { x: last.x, value: -1, evaluations: 12 },
    });
  });

  test('the settings that were really used count, also between the steps', async () => {
    const study = await open();
    const run = [];
    for (let trial; (trial = await study.ask());) {
      run.push({
        t: trial.x.t === 120 ? 119.5 : trial.x.t + 0.5,
        p: Math.round(10 * trial.x.p) / 10,
      });
      study.tell(trial.id, cost(run.at(-1)), run.at(-1));
    }
    const { x, value, evaluations } = await study.close();
    expect(run).toContainEqual(x);
    expect([value, evaluations]).toEqual([Math.min(...run.map(cost)), 12]);
    expect(value).toBeLessThan(1.3);
  });
});

test('a known point is still the result after a correction at the end', async () => {
  const study = await openStudy({
    ...TERMS,
    maxEvaluations: 2,
    known: [{ x: { t: 50, p: 1 }, value: -5 }],
  });
  for (let trial; (trial = await study.ask());) study.tell(trial.id, cost(trial.x));
  study.correct(1, 0);
  expect(await study.close()).toMatchObject({ value: -5, evaluations: 2 });
});

test('a noisy study can be corrected to its end', async () => {
  const study = await openStudy({ ...TERMS, noisy: true, parallelism: 1, maxEvaluations: 20 });
  const told = [];
  for (let trial; (trial = await study.ask()); told.push(trial))
    study.tell(trial.id, cost(trial.x) + 0.01 * Math.sin(trial.id));
  study.correct(1, 50);
  const { result } = await finish(study);
  expect(told.map(({ x }) => x)).toContainEqual(result.x);
  expect(result).toMatchObject({ evaluations: 20, value: expect.closeTo(cost(result.x), 1) });
});

test('bounds, limits, the budget and the parallelism may change', async () => {
  const journal = join(folderWith(), 'j');
  const measure = (x) => ({ cost: cost(x), heat: x.t });
  const before = await openStudy({ ...TERMS, goal: 'cost', journal });
  const [first, second, third] = await askFor(before, 3);
  for (const { id, x } of [first, second]) before.tell(id, measure(x));
  await before.close();

  const narrow = { ...variables, t: { min: 40, max: 70, step: 1 } };
  const terms = { variables: narrow, goal: 'cost', constraints: { heat: { max: 60 } }, journal };
  const { trials, result } = await finish(
    await openStudy({ ...terms, maxEvaluations: 20, parallelism: 5 }),
    measure,
  );
  expect(trials[0]).toEqual(third);
  expect(trials.slice(1).filter(({ x }) => x.t <= 70)).toHaveLength(17);
  expect(result).toMatchObject({ evaluations: 20, feasible: true });
  expect([58, 59, 60]).toContain(result.x.t);
  expect(await (await openStudy(terms)).close()).toMatchObject({ evaluations: 20, x: result.x });
});

test('a study of version 2 can be corrected, and one of version 3 opens whole', async () => {
  const terms = {
    variables: {
      metal: { choices: ['steel', 'brass'] },
      gap: { min: 0, max: 1, step: 0.25 },
      heat: { min: 20, max: 90 },
    },
  };
  const [older, newer] = ['v2-study', 'v3-study'].map((name) => {
    const journal = join(folderWith(), 'j');
    cpSync(inRepository(`test/fixtures/journals/${name}.jsonl`), journal);
    return journal;
  });
  const study = await openStudy({ ...terms, journal: older });
  study.correct(2, -1, { heat: 33 });
  await study.close();
  for (const journal of [older, newer]) {
    const again = await openStudy({ ...terms, journal });
    expect(await again.ask()).toMatchObject({ id: 9, x: { heat: 49.149444123177325 } });
    expect(await again.close()).toMatchObject({ evaluations: 8, value: -1, x: { heat: 33 } });
  }
});

test('on the command line, a sheet goes out, comes back, and is corrected', async () => {
  const problem = {
    variables: { ...variables, métal: { choices: ['fer', 'or'] } },
    outputs: { net: { formula: 'gain - p' } },
    goal: 'net',
    maximize: true,
  };
  const folder = folderWith({ 'p.json': JSON.stringify(problem) });
  const call = (line) =>
    cli([...line.split(' ').toSpliced(1, 0, 'p.json', '--journal', 'j')], folder);
  const sheet = join(folder, 's.csv');
  await call('ask --count 2 --max-evaluations 9 --seed 1');
  expect(JSON.parse((await call('ask --count 3 --sheet s.csv --json')).stdout)).toMatchObject([
    { id: 3 },
  ]);
  expect(linesOf(sheet)).toEqual([
    '\ufeffid,t,p,métal,gain',
    ...[1, 2, 3].map((id) => expect.stringMatching(`^${id},.*,$`)),
  ]);

  writeFileSync(
    sheet,
    'id;t;p;métal;gain;failure;pH\n1;82;2,5;or;615;no;7\n2;;;;30;0;\n2;;;;30;0;\n',
  );
  expect((await call('ask --sheet s.csv')).stderr).toContain('have not been told');
  expect((await call('tell --from s.csv')).stdout).toContain(
    '2 answer(s). The best so far is 612.5.',
  );
  expect((await call('tell 1 gain=61.5')).stderr).toContain('--correct');
  expect(
    (await call('tell --correct 1 gain=61.5 métal=fer --evaluations all.csv')).stdout,
  ).toContain('is 59.');
  expect(linesOf(join(folder, 'all.csv')).slice(0, 2)).toEqual([
    '\ufefft,p,métal,net,gain,failure',
    '82,2.5,fer,59,61.5,',
  ]);
  expect((await call('tell 3 gain=1 t=820')).stderr).toContain('from 40 to 120');
  expect((await cli(['report', 'j'], folder)).code).toBe(0);
  expect(readFileSync(join(folder, 'j.html'), 'utf8')).toContain('59');
});

async function known(text, options = {}) {
  const path = join(folderWith({ 'k.csv': text }), 'k.csv');
  const terms = {
    variables: { a: { min: 0, max: 9 } },
    maximize: true,
    maxEvaluations: 1,
    seed: 1,
  };
  return minimize(() => -1, { ...terms, known: path, ...options });
}

test.each([
  ['a;value\n0,5;1.200\n1;950', 1200],
  ['a;value\n1;1.200\n2;1.234.567', 1234567],
  ['a,value\n0.5,"1,200"\n1,950', 1200],
  ['a;value\n1;1 200\n2;950', 1200],
  ["a;value\n1;1'200.5", 1200.5],
  ['a;value\n1;1\u202f200,5', 1200.5],
  ['a,value\n1,1.200', 1.2],
  ['a;value\n1;1,200', 1.2],
  ['a,value,failure\n1,3,no\n2,4,FALSE\n3,5,yes', 4],
])('the best of the sheet %j is %d', async (text, value) =>
  expect((await known(text)).value).toBe(value),
);

test.each([
  ['a;value\n1;1.200\n2;950', /k\.csv:2: in "1.200"/],
  ['a\tvalue\n1\t1.200\n2\t950', /k\.csv:2: in "1.200"/],
  [Buffer.from('PK\x03\x04\x14\0'), /save the sheet as CSV/],
])('the sheet %j is refused', (text, message) => expect(known(text)).rejects.toThrow(message));

test('the column T is not that of the variable t', async () => {
  const pair = { t: { min: 0, max: 9 }, T: { min: 0, max: 9 } };
  await expect(known('T,value\n1,2', { variables: pair })).rejects.toThrow('lacks "t"');
});

test('under noise, known repeats count by their mean, also after a resume', async () => {
  const seen = [];
  class Looking {
    async optimize(run) {
      seen.push(run.known.map(({ value }) => value));
      await run.evaluate([[0]]);
    }
  }
  const options = {
    noisy: true,
    maximize: false,
    optimizer: Looking,
    maxEvaluations: 20,
    journal: join(folderWith(), 'j'),
  };
  for (let k = 0; k < 2; k++) await known('a,value\n1,2\n1,2\n1,8\n2,5', options);
  expect(seen).toEqual([
    [4, 5],
    [4, 5],
  ]);
});
