import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { cli, folderWith, linesOf, recordsOf } from './support/files';
import { cube, jittery, timeless } from './support/objectives';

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
    const result = await minimize(objective, { ...OPTIONS, optimizer });
    expect(result).toMatchObject({ evaluations: 300, failures: 0 });
    expect(result.evaluations + result.lostCalls).toBe(calls.good + calls.failed);
    expect(calls.good).toBeGreaterThanOrEqual(300);
    expect(result.warnings).toContainEqual(expect.stringMatching(/was down once.*no licence/));
    for (const { value, label } of result.minima) if (!label) expect(value).toBeLessThan(1e-4);
  },
);

test('a region where the simulator fails is no outage', async () => {
  const { calls, objective } = simulator((_, [x]) => x < 0);
  const result = await minimize(objective, { ...OPTIONS, optimizer: 'Direct' });
  expect(result.lostCalls).toBeUndefined();
  expect([result.evaluations, result.failures]).toEqual([calls.good + calls.failed, calls.failed]);
  expect(result.evaluations).toBe(300);
});

test('a known bad region costs no probes, so a parallel run repeats at any timing', async () => {
  const objective = (x) => (x[0] < 0 ? JSON.parse('{') : bowl(x));
  const options = { ...OPTIONS, optimizer: 'PGlobal', parallelism: 4, maxEvaluations: 1500 };
  const inline = await minimize(objective, options);
  expect(inline.failures).toBeGreaterThan(50);
  for (const seed of [1, 2, 3, 4]) {
    const delay = jittery(() => 0, seed);
    const late = async (x) => (await delay(x), objective(x));
    expect(timeless(await minimize(late, options))).toEqual(timeless(inline));
  }
});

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
