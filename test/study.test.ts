import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, openStudy, Random } from 'globalts';
import { describe, expect, test } from 'vitest';
import { cli, folderWith, recordsOf } from './support/files';
import { cube, rastrigin, timeless } from './support/objectives';

const OPTIMIZERS = 'Auto Global PGlobal Mlsl Direct Glods Ssa Bayesian Niching'.split(' ');
const OPTIONS = { bounds: cube(2), seed: 1, maxEvaluations: 60 };

test.each(OPTIMIZERS)('a study with %s, reopened often, gives what minimize does', async (name) => {
  const options = { ...OPTIONS, optimizer: name, parallelism: 3 };
  const journal = join(folderWith(), 'study.jsonl');
  let [study, told] = [await openStudy({ ...options, journal }), 0];
  for (let trial; (trial = await study.ask());) {
    study.tell(trial.id, rastrigin(trial.x));
    if (++told % 7 > 0) continue;
    await study.close();
    study = await openStudy({ ...options, journal });
  }
  const result = await study.close();
  expect(told).toBe(result.evaluations);
  expect(timeless(result)).toEqual(timeless(await minimize(rastrigin, options)));
});

test('the order of the answers does not change the result', async () => {
  const options = { ...OPTIONS, parallelism: 4 };
  const [study, random] = [await openStudy(options), new Random(1)];
  for (let trial; (trial = await study.ask());) {
    const { id, x } = trial;
    setTimeout(() => study.tell(id, rastrigin(x)), 10 * random.uniform());
  }
  expect(timeless(await study.close())).toEqual(timeless(await minimize(rastrigin, options)));
});

test('an unknown or repeated id, or an unsound answer, changes nothing', async () => {
  const study = await openStudy({ ...OPTIONS, parallelism: 2 });
  const { id } = await study.ask();
  expect(() => study.tell(9, 1)).toThrow('There is no trial with the id 9. Open trials: 1.');
  expect(() => study.tell(id, 'low')).toThrow('stays open');
  study.tell(id, 3);
  expect(() => study.tell(id, 2)).toThrow('answered already');
  expect(await study.close()).toMatchObject({ value: 3, evaluations: 1 });
});

describe('on the command line', () => {
  function laboratory() {
    const problem = {
      variables: { heat: { min: 20, max: 90 }, salt: { choices: ['NaCl', 'KCl'] } },
      goal: 'cost',
      constraints: { yield: { min: 0.5 } },
    };
    const folder = folderWith({ 'p.json': JSON.stringify(problem) });
    const call = (command, words) =>
      cli([command, 'p.json', '--journal', 'j', ...words.split(' ')], folder);
    const ask = async (words) => JSON.parse((await call('ask', `--json ${words}`)).stdout);
    return { folder, ask, tell: (words) => call('tell', words) };
  }

  test('a failure may be told in any form, and may stay in the sheet', async () => {
    const { folder, ask, tell } = laboratory();
    expect(await ask('--count 3 --max-evaluations 12 --seed 1')).toHaveLength(3);
    await tell('2 nan');
    expect((await tell('1 cost=4')).stderr).toContain(
      'stays open: it has no number named "yield".',
    );
    writeFileSync(join(folder, 'sheet.csv'), 'id,cost,yield\n1,4,0.6\n2,nan,nan\n3,nan,\n');
    expect((await tell('--from sheet.csv')).stdout).toBe(
      'Recorded 2 answer(s). The best so far is 4.\n',
    );
  });

  test('several processes may tell at once, and asking again loses no trial', async () => {
    const { folder, ask, tell } = laboratory();
    const trials = await ask('--count 4 --max-evaluations 4 --seed 1');
    expect(await ask('--count 4')).toEqual(trials);
    const ends = await Promise.all(
      trials.toReversed().map(({ id, x }) => tell(`${id} cost=${x.heat} yield=0.7`)),
    );
    expect(ends.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
    expect(await ask('--count 1')).toEqual([]);
    const records = recordsOf(join(folder, 'j'));
    expect(records.map(({ x, outputs }) => outputs.cost - x[0])).toEqual([0, 0, 0, 0]);
    expect(await tell('2 cost=1 yield=1')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('answered already'),
    });
  });

  test('answers may come from a European spreadsheet, which may grow', async () => {
    const { folder, ask, tell } = laboratory();
    await ask('--count 3 --max-evaluations 3 --seed 1');
    const sheet = (last) =>
      writeFileSync(
        join(folder, 'lab.csv'),
        `\ufeffsep=;\r\nID;Cost;yield;by\r\n2;1,25;0,75;Ann\r\n1;0,5;0,25;Bo\r\n3;${last};\r\n;;;\r\n`,
      );
    sheet(';');
    expect((await tell('--from lab.csv')).stdout).toContain('Recorded 2 answer(s)');
    sheet('2,5;0,9');
    expect(JSON.parse((await tell('--from lab.csv --json')).stdout)).toMatchObject({
      told: 1,
      over: true,
      result: { value: 1.25, evaluations: 3 },
    });
  });
});

test.each(['Auto', 'PGlobal'])('a batch gives %s what single calls do', async (optimizer) => {
  const options = { ...OPTIONS, optimizer, maxEvaluations: 400, parallelism: 8 };
  const sizes = [];
  const batch = async (points) => (sizes.push(points.length), points.map(rastrigin));
  const result = await minimize({ batch }, options);
  expect(timeless(result)).toEqual(timeless(await minimize(rastrigin, options)));
  expect(sizes.reduce((a, b) => a + b)).toBe(400);
  expect(Math.max(...sizes)).toBe(8);
  expect(sizes.length).toBeLessThan(100);
  await expect(minimize({ batch: () => [] }, options)).rejects.toThrow('as many answers');
});
