import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../../test/support/files';
import { requireProgram } from '../../../test/support/tools';
import { keepFresh, startByPs } from './lock';

test('a lock is refreshed while this thread is blocked', () => {
  const path = join(folderWith({ lock: '' }), 'lock');
  const [before, deadline] = [statSync(path).mtimeMs, Date.now() + 60_000];
  const stop = keepFresh(path, true, 20);
  while (statSync(path).mtimeMs === before && Date.now() < deadline)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  stop();
  expect(statSync(path).mtimeMs).toBeGreaterThan(before);
});

test('without /proc, ps tells when a process started', (context) => {
  requireProgram(context, 'ps');
  const start = Date.parse(`${startByPs(process.pid)} UTC`);
  expect(Math.abs(start - (Date.now() - 1000 * process.uptime()))).toBeLessThan(60_000);
  expect(startByPs(2 ** 22 + 1)).toBeUndefined();
});
