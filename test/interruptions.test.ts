import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { minimize } from 'globalts';
import { describe, expect, test, vi } from 'vitest';
import { folderWith, inRepository, linesOf, recordsOf, start, startCli } from './support/files';
import { cube } from './support/objectives';
import { isGone } from './support/shell';

const until = (check) => vi.waitUntil(check, 60_000);
const HOLD = 'echo $1 >> begun; until [ -e release ]; do sleep 0.02; done; echo $1 | tee -a done';
const FILES = {
  'program.json': JSON.stringify({ command: ['sh', '-c', HOLD, 'sh'], bounds: cube(1) }),
  'module.mjs': `import { appendFileSync, existsSync } from 'node:fs';
    export default { bounds: [[-5, 5]], objective([x]) {
      appendFileSync('begun', x + '\\n');
      while (!existsSync('release')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      appendFileSync('done', x + '\\n');
      return x;
    } };`,
};

async function startHeld(problem, flags = '') {
  const folder = folderWith(FILES);
  const line = `run ${problem} -o PGlobal --threads 2 --journal j --json ${flags}`;
  const run = startCli(line.trim().split(' '), folder);
  await until(() => linesOf(join(folder, 'begun')).length === 2);
  return {
    ...run,
    isWaiting: () => until(() => run.output.stderr.includes('Waiting for 2 evaluation')),
    release: () => writeFileSync(join(folder, 'release'), ''),
    done: () => linesOf(join(folder, 'done')).map(Number).sort(),
    recorded: () =>
      recordsOf(join(folder, 'j'))
        .map(({ value }) => value)
        .sort(),
  };
}

describe.each(Object.keys(FILES))('with two evaluations of %s under way', (problem) => {
  test.each(['SIGINT', 'SIGTERM', 'a time limit'])('%s records what finishes', async (end) => {
    const isSignal = end.startsWith('SIG');
    const run = await startHeld(problem, isSignal ? '' : '--max-seconds 1.5');
    if (isSignal) run.child.kill(end);
    await run.isWaiting();
    // An abort would have given them up by now.
    if (end === 'SIGINT') await setTimeout(1000);
    run.release();
    const { code, stdout } = await run.ended;
    expect(code).toBe(isSignal ? 130 : 0);
    expect(run.done()).toHaveLength(2);
    expect(run.recorded()).toEqual(run.done());
    expect(JSON.parse(stdout)).toMatchObject({ evaluations: 2, value: Math.min(...run.done()) });
  });
});

test('a second Ctrl-C ends the evaluations, and none is recorded', async () => {
  const run = await startHeld('program.json');
  run.child.kill('SIGINT');
  await run.isWaiting();
  run.child.kill('SIGINT');
  expect((await run.ended).code).toBe(130);
  expect(run.recorded()).toEqual([]);
});

test('an evaluation that is given up is not counted', async () => {
  const end = new AbortController();
  let calls = 0;
  const objective = ([x]) => (++calls <= 5 ? x : (end.abort(), new Promise(() => undefined)));
  const result = await minimize(objective, { bounds: cube(1), signal: end.signal });
  expect(result.evaluations).toBe(5);
  expect(result.warnings).toContainEqual(expect.stringMatching(/^1 evaluation.*given up/));
});

test('a run that has no terminal survives SIGHUP', async () => {
  const run = await startHeld('program.json', '--max-evaluations 6');
  run.child.kill('SIGHUP');
  run.release();
  const { code, stdout } = await run.ended;
  expect([code, JSON.parse(stdout).evaluations]).toEqual([0, 6]);
});

function inShell(line) {
  const folder = folderWith({
    'p.mjs': `export default { bounds: [[-5, 5]], objective([x]) { console.error(x); return Math.cos(9 * x); } };`,
  });
  const run = `"${process.execPath}" "${inRepository('dist/cli.js')}" run p.mjs --max-evaluations 900`;
  return { folder, ended: start('sh', ['-c', line.replaceAll('RUN', run)], folder).ended };
}

test('a limit on the size of files ends a run with a message, and it can be resumed', async () => {
  const { ended } = inShell('(ulimit -f 16; RUN --journal j); echo "code $?"; RUN --journal j');
  const { code, stdout, stderr } = await ended;
  expect(stderr).toMatch(/error: The journal j could not be written/);
  expect(stderr).toMatch(/Resuming from \d{2,} recorded/);
  expect(stdout).toContain('code 1\n');
  expect(code).toBe(0);
});

test('a closed stderr does not keep a run from writing its files', async () => {
  const { folder, ended } = inShell('RUN --evaluations all.csv 2>&1 | head -1');
  await ended;
  expect(linesOf(join(folder, 'all.csv'))).toHaveLength(901);
});

test('a child of an objective on a thread does not outlive the run', async ({ skip }) => {
  skip(!existsSync('/proc/self'), 'this test looks at /proc');
  const folder = folderWith({
    'p.mjs': `import { execSync } from 'node:child_process';
      export default { bounds: [[-5, 5]], objective: () => execSync('echo $$ >> pids; exec sleep 100') };`,
  });
  const { child, output, ended } = startCli('run p.mjs --threads 2'.split(' '), folder);
  await until(() => linesOf(join(folder, 'pids')).length > 0);
  child.kill('SIGINT');
  await until(() => output.stderr.includes('A second Ctrl-C'));
  child.kill('SIGINT');
  expect((await ended).code).toBe(130);
  await vi.waitUntil(() => linesOf(join(folder, 'pids')).every(isGone), 5000);
});

test('an objective that runs out of memory on a thread has failed at one point', async () => {
  const folder = folderWith({
    'p.mjs': `export default { bounds: [[0, 10]], start: [5], objective([x]) {
      for (const hoard = []; x === 5; ) hoard.push(new Array(1e5).fill(x));
      return x;
    } };`,
  });
  const line = 'run p.mjs -o PGlobal --threads 2 --max-evaluations 20 --json'.split(' ');
  const { code, stdout, stderr } = await startCli(line, folder, {
    NODE_OPTIONS: '--max-old-space-size=100',
  }).ended;
  expect(stderr).toMatch(/\[5\] failed.*memory/);
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { evaluations: 20, failures: 1 }]);
});
