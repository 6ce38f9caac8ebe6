import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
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
  'types.ts': `import { minimize } from 'globalts';
    import { lineSearchChecks, type Check } from 'globalts/testing';
    const bounds = [[0, 1]];
    await minimize(([x]) => x, { bounds });
    export const checks: Check[] = lineSearchChecks('Brent');
    const { x } = await minimize(({ depth }) => depth.valueOf(), { variables: { depth: { min: 0, max: 1 } } });
    // @ts-expect-error The variables give x its type.
    void x.width;
    const variables = { layers: { min: 1, max: 2, integer: true }, second: { min: 1, max: 9, when: { layers: 2 } } };
    const answer = ({ layers, second = 0 }: { layers: number; second?: number }) => ({ cost: layers + second, gain: second });
    const { front = [] } = await minimize(answer, { variables, goal: { cost: 'min', gain: 'max' } });
    export const gains: number[] = front.map(({ x, outputs }) => x.layers + outputs.gain);
    // @ts-expect-error A variable with a condition may be absent.
    void front[0].x.second.toFixed();
    // @ts-expect-error The answer names the goals.
    await minimize(answer, { variables, goal: ['cost', 'gian'] });`,
  'walled.mjs': `import { writeFileSync } from 'node:fs';
    import { isMainThread } from 'node:worker_threads';
    import { Tripling } from 'globalts-plugin-example';
    const { searchLine } = Tripling.prototype;
    Tripling.prototype.searchLine = function (...line) {
      if (!isMainThread) writeFileSync('searched-on-a-worker', '');
      return searchLine.apply(this, line);
    };
    export default { objective: ([x, y]) => x * x + y * y, bounds: [[-5, 5], [-5, 5]], inequalities: [([x]) => 2 - x] };`,
  'tsconfig.json':
    '{ "compilerOptions": { "strict": true, "module": "nodenext", "target": "es2023", "outDir": "out" } }',
};

async function succeed(folder, command, ...args) {
  // pnpm passes its own settings on to scripts, and npm would take them for the user's.
  const inherited = Object.keys(process.env).filter((name) => /^npm_/.test(name));
  const { code, stdout, stderr } = await start(command, args, folder, {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    NODE_EXTRA_CA_CERTS: process.env.CERTIFICATES_FOR_NPM,
  }).ended;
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
  // npm installs every development tool before it builds, and the build needs only a few.
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const tools = Object.entries(manifest.devDependencies);
  expect(tools.filter(([, version]) => !/^(npm:.+@)?[~^]?\d/.test(version))).toEqual([]);
  manifest.devDependencies = Object.fromEntries(
    tools.filter(([name]) => /^(@types|esbuild|rollup|typescript$)/.test(name)),
  );
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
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

async function pack(source, entries = readdirSync(inRepository(source))) {
  const folder = folderWith();
  for (const entry of entries)
    cpSync(inRepository(join(source, entry)), join(folder, entry), { recursive: true });
  // npm runs `prepare` whatever it is told, and this copy has nothing to build from.
  await succeed(folder, 'npm', 'pkg', 'delete', 'scripts.prepare');
  await succeed(folder, 'npm', 'pack');
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}

const tarball = () => pack('.', ['package.json', 'dist']);

const install = (folder, ...packages) =>
  succeed(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);

const globalts = (folder, line) =>
  succeed(folder, 'node_modules/.bin/globalts', ...line.split(' '));

async function expectSolvesOnThreads(folder) {
  const fromCode = JSON.parse(await succeed(folder, process.execPath, 'out/main.js'));
  const fromCli = JSON.parse(
    await globalts(folder, 'run problem.ts -o PGlobal --threads 2 --seed 1 --json'),
  );
  expect(fromCode.x).toEqual([expect.closeTo(1, 4), expect.closeTo(-2, 4)]);
  expect(fromCli.x).toEqual(fromCode.x);
}

const compile = (folder, ...flags) =>
  succeed(folder, process.execPath, inRepository('node_modules/typescript/bin/tsc'), ...flags);

const SLOW = { timeout: 300_000 };

test('installed from a git URL, it runs a TypeScript problem on two threads', SLOW, async () => {
  const folder = folderWith(CONSUMER);
  await install(folder, await snapshot());
  await compile(folder, '--skipLibCheck');
  await expectSolvesOnThreads(folder);
});

test('installed from npm pack, it serves a strict consumer and a plugin', SLOW, async () => {
  const folder = folderWith(CONSUMER);
  const file = await tarball();
  const lint = await publint({
    pack: { tarball: new Uint8Array(readFileSync(file)).buffer },
    level: 'warning',
  });
  expect(lint.messages).toEqual([]);

  await install(folder, file, await pack('examples/plugin-package'));
  await globalts(folder, 'init starter');
  const { $schema } = JSON.parse(readFileSync(join(folder, 'starter/config.json'), 'utf8'));
  expect($schema).toBe('./../node_modules/globalts/dist/config.schema.json');
  await compile(folder);
  await expectSolvesOnThreads(folder);

  const plugin = join(folder, 'node_modules/globalts-plugin-example');
  expect(await succeed(plugin, 'npm', 'test')).toMatch(/pass [1-9]\d\n. fail 0/);

  cpSync(join(plugin, 'config.json'), join(folder, 'config.json'));
  const [inline, threaded] = await Promise.all(
    [1, 2].map(async (threads) =>
      JSON.parse(
        await globalts(
          folder,
          `run walled.mjs -o config.json --threads ${threads} --parallelism 2 --seed 1 --json`,
        ),
      ),
    ),
  );
  expect(threaded).toEqual({ ...inline, seconds: expect.any(Number) });
  expect(threaded).toMatchObject({
    x: [expect.closeTo(2, 4), expect.closeTo(0, 4)],
    feasible: true,
  });
  expect(existsSync(join(folder, 'searched-on-a-worker'))).toBe(true);
});
