import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { cli, folderWith, inRepository, start, startCli } from '../../../test/support/files';
import { timeless } from '../../../test/support/objectives';

describe('from the command line', () => {
  // It counts its calls in a file, and sends its own process the signal named in STRIKE.
  const PROBLEM = `import { appendFileSync, statSync } from 'node:fs';
    export default { bounds: [[-5, 5], [-5, 5]], objective([x, y]) {
      appendFileSync('calls', '.');
      if (process.env.STRIKE && statSync('calls').size >= 250) process.kill(process.pid, process.env.STRIKE);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return x * x + y * y + 9 * Math.sin(3 * x * y);
    } };`;
  const FLAGS = [
    'run',
    'p.mjs',
    '-o',
    'PGlobal',
    '--max-evaluations',
    '600',
    '--json',
    '--log-level',
    'warn',
  ];
  const FIRST = ['--seed', '1', '--parallelism', '2'];
  const resultOf = async (run) => timeless(JSON.parse((await run).stdout));

  test.each([
    ['1', '2'],
    ['2', '1'],
  ])(
    'after kill -9 on %s thread(s), a run on %s ends as if nothing had happened',
    async (before, after) => {
      const folder = folderWith({ 'p.mjs': PROBLEM });
      const killed = await cli(
        [...FLAGS, ...FIRST, '--journal', 'j', '--threads', before],
        folder,
        { STRIKE: 'SIGKILL' },
      );
      expect(killed.code).toBeNull();
      const resumed = await resultOf(cli([...FLAGS, '--journal', 'j', '--threads', after], folder));
      expect(statSync(join(folder, 'calls')).size).toBeLessThanOrEqual(600 + Number(before));
      expect(resumed).toEqual(await resultOf(cli([...FLAGS, ...FIRST], folder)));
    },
  );

  test('Ctrl-C loses nothing and says how to resume', async () => {
    const folder = folderWith({ 'p.mjs': PROBLEM });
    const { child, ended } = startCli(
      [...FLAGS, ...FIRST, '--max-evaluations', '100000', '--journal', 'j'],
      folder,
    );
    await vi.waitUntil(() => existsSync(join(folder, 'calls')), 60_000);
    child.kill('SIGINT');
    const { code, stdout, stderr } = await ended;
    expect([code, stderr]).toEqual([
      130,
      'Interrupted. Run the same command again to resume from j.\n',
    ]);
    expect(readFileSync(join(folder, 'j'), 'utf8').match(/^\{"x"/gm)).toHaveLength(
      JSON.parse(stdout).evaluations,
    );
  });

  test('an edited objective is refused unless the user vouches for it', async () => {
    const folder = folderWith({ 'p.mjs': PROBLEM });
    const flags = [...FLAGS, '--max-evaluations', '9', '--journal', 'j'];
    await cli(flags, folder);
    writeFileSync(join(folder, 'p.mjs'), `${PROBLEM} // a remark`);
    expect(await cli(flags, folder)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("the objective's source has changed"),
    });
    expect((await cli([...flags, '--same-problem'], folder)).code).toBe(0);
    expect(statSync(join(folder, 'calls')).size).toBe(9);
  });

  test.each(['1', '2'])(
    'a full disk on %s thread(s) stops the run, which can then be resumed',
    async (threads) => {
      const folder = folderWith({ 'p.mjs': PROBLEM });
      const flags = [...FLAGS, ...FIRST, '--threads', threads];
      const limited = [
        '-c',
        'trap "" XFSZ; ulimit -f 40; exec "$@"',
        'sh',
        process.execPath,
        inRepository('dist/cli.js'),
        ...flags,
        '--journal',
        'j',
      ];
      const { code, stderr } = await start('sh', limited, folder).ended;
      expect(code).toBe(1);
      expect(stderr).toMatch(
        /^error: The journal j could not be written.*\nThe best of \d+ evaluations/,
      );
      expect(await resultOf(cli([...flags, '--journal', 'j'], folder))).toEqual(
        await resultOf(cli(flags, folder)),
      );
    },
  );
});
