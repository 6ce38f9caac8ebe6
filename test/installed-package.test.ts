import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith, inRepository, start } from './support/files';

const CONSUMER = {
  'package.json': '{ "private": true, "type": "module" }',
  'problem.ts': `import type { Objective } from 'globalts';
    const objective: Objective = ([x, y]) => (x - 1) ** 2 + (y + 2) ** 2;
    export default { objective, bounds: [[-5, 5], [-5, 5]] };`,
  'main.ts': `import { minimize, type Result } from 'globalts';
    const result: Result = await minimize({ module: './problem.ts' }, { threads: 2, seed: 1, optimizer: 'PGlobal' });
    // @ts-expect-error The types are real ones, not any.
    void result.nonsense;
    console.log(JSON.stringify(result));`,
  'tsconfig.json':
    '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2023", "outDir": "out" } }',
};

async function succeed(folder, command, ...args) {
  // pnpm passes its own settings on to scripts, and npm would take them for the user's.
  const inherited = Object.keys(process.env).filter((name) => /^npm_/.test(name));
  const { code, stdout, stderr } = await start(
    command,
    args,
    folder,
    Object.fromEntries(inherited.map((name) => [name, undefined])),
  ).ended;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** The working tree as a fresh repository, so that uncommitted changes are tested too. */
async function snapshot() {
  const folder = folderWith();
  const files = await succeed(
    inRepository(''),
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of files.split('\0').filter((file) => file && existsSync(inRepository(file))))
    cpSync(inRepository(file), join(folder, file));
  await succeed(folder, 'git', 'init', '-q');
  await succeed(folder, 'git', 'add', '.');
  await succeed(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-qm',
    'Snapshot',
  );
  return `git+${pathToFileURL(folder)}`;
}

async function tarball() {
  // npm runs `prepare` whatever it is told, which would rebuild dist/ under the other tests.
  const folder = folderWith();
  for (const entry of ['package.json', 'dist'])
    cpSync(inRepository(entry), join(folder, entry), { recursive: true });
  await succeed(folder, 'npm', 'pkg', 'delete', 'scripts');
  await succeed(folder, 'npm', 'pack');
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

test.each([
  ['npm pack', tarball],
  ['a git URL', snapshot],
])(
  'installed from %s, it runs a TypeScript problem on two threads',
  { timeout: 300_000 },
  async (_, source) => {
    const folder = folderWith(CONSUMER);
    await succeed(
      folder,
      'npm',
      'install',
      '--no-audit',
      '--no-fund',
      '--prefer-offline',
      await source(),
    );
    await succeed(folder, process.execPath, inRepository('node_modules/typescript/bin/tsc'));

    const fromCode = JSON.parse(await succeed(folder, process.execPath, 'out/main.js'));
    const fromCli = JSON.parse(
      await succeed(
        folder,
        'node_modules/.bin/globalts',
        'run',
        'problem.ts',
        '-o',
        'PGlobal',
        '--threads',
        '2',
        '--seed',
        '1',
        '--json',
      ),
    );
    expect(fromCode.x).toEqual([expect.closeTo(1, 4), expect.closeTo(-2, 4)]);
    expect(fromCli.x).toEqual(fromCode.x);
  },
);
