import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A folder outside the checkout that holds the given files until the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'globalts-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const linesOf = (path) =>
  existsSync(path) ? readFileSync(path, 'utf8').split('\n').filter(Boolean) : [];

/** The evaluations in a journal, read without the product. */
export const recordsOf = (journal) =>
  linesOf(journal)
    .map((line) => JSON.parse(line))
    .filter((line) => 'job' in line);

/** A folder with the given files, and with this checkout linked in as the package `globalts`. */
export function folderWithPackage(files = {}) {
  const folder = folderWith(files);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(inRepository(''), join(folder, 'node_modules/globalts'), 'junction');
  return folder;
}

/** Starts a program. `ended` resolves to its exit code and output. */
export function start(command, args, cwd = inRepository(''), env = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

export const startCli = (args, cwd?, env?) =>
  start(process.execPath, [inRepository('dist/cli.js'), ...args], cwd, env);
export const cli = (args, cwd?, env?) => startCli(args, cwd, env).ended;
