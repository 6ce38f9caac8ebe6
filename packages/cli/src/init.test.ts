import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../../test/support/files';

test('init writes files that the command it prints can run', async () => {
  const outer = folderWith();
  const { stdout } = await cli(['init', 'new/project'], outer);
  const folder = join(outer, 'new/project');
  const command = /npx globalts (.*)/.exec(stdout)[1].split(' ');
  const run = await cli([...command, '--seed', '1', '--json'], folder);
  expect(JSON.parse(run.stdout)).toMatchObject({
    value: expect.closeTo(-1.031628, 5),
    evaluations: 2000,
  });
  expect(
    existsSync(new URL(JSON.parse(readFileSync(join(folder, 'config.json'), 'utf8')).$schema)),
  ).toBe(true);
});

test.each(['problem.ts', 'config.json'])('init writes nothing where %s exists', async (name) => {
  const folder = folderWith({ [name]: 'mine' });
  const { code, stderr } = await cli(['init'], folder);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`${name} exists`)]);
  expect([readdirSync(folder), readFileSync(join(folder, name), 'utf8')]).toEqual([[name], 'mine']);
});
