import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as globalts from 'globalts';
import * as plugin from 'globalts/plugin';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { folderWithPackage, inRepository, recordsOf, start } from './support/files';

const TYPES = `import { minimize, openStudy } from 'globalts';
  interface Simulated { mass: number; stress: number; log: string }
  declare function simulate(design: { depth: number }): Promise<Simulated>;
  const variables = { depth: { min: 0, max: 1 } };
  const bounds = [[0, 1]];

  export async function check() {
    const { outputs, x } = await minimize((design) => simulate(design), { variables, goal: 'mass', constraints: { stress: { max: 1 } } });
    outputs.stress.toFixed(x.depth);
    // @ts-expect-error
    void outputs.log;
    // @ts-expect-error
    await minimize((design) => simulate(design), { variables, goal: 'mas' });
    // @ts-expect-error
    await minimize(simulate, { variables, goal: 'mass', constraints: { stres: { max: 1 } } });
    // @ts-expect-error
    await minimize(([a]) => ({ cost: a }), { bounds, goal: 'cots' });
    // @ts-expect-error
    await minimize(([a]) => ({ residuals: a }), { bounds });
    await minimize(([a]) => (a > 0 ? { cost: a } : NaN), { bounds, goal: 'cost' });
    await minimize(([a]) => ({ residuals: Float64Array.of(a), size: a }), { bounds, constraints: { size: { min: 0 } } });
    (await minimize({ command: ['simulate'] }, { bounds, goal: 'any' })).outputs.other.toFixed();
    await minimize<{ depth: number }>({ module: './problem.ts' }, { goal: 'any' });

    const parts = await minimize(({ metal, ohms }) => metal.length * ohms, {
      variables: { metal: { choices: ['steel', 'brass'] }, ohms: { values: [10, 22] } },
    });
    const metal: 'steel' | 'brass' = parts.x.metal;
    // @ts-expect-error
    void (parts.x.metal === 'gold');
    const study = await openStudy({ variables });
    (await study.ask())?.x.depth.toFixed();
  }`;

const tsconfig = (more = {}) =>
  JSON.stringify({
    compilerOptions: {
      ...{ strict: true, module: 'nodenext', target: 'es2023', experimentalDecorators: true },
      ...{ skipLibCheck: true, types: ['node'], typeRoots: [inRepository('node_modules/@types')] },
      ...more,
    },
  });
const compile = (folder) =>
  start(process.execPath, [inRepository('node_modules/typescript/bin/tsc')], folder).ended;

test('programs for both releases compile and run, their journals open, and outputs have types', async () => {
  const names = JSON.parse(
    readFileSync(inRepository('test/fixtures/released-2/names.json'), 'utf8'),
  );
  const folder = folderWithPackage({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': tsconfig({ declaration: true }),
    'types.ts': TYPES,
    'names.ts': `export type { ${names.join()} } from 'globalts';`,
  });
  const releases = ['released', 'released-2'];
  for (const name of releases)
    cpSync(inRepository(`test/fixtures/${name}`), join(folder, name), { recursive: true });
  const records = () =>
    ['released/released', 'released-2/probes-1', 'released-2/probes-4'].map((name) =>
      recordsOf(join(folder, `${name}.jsonl`)),
    );
  const before = records();

  expect(await compile(folder)).toMatchObject({ code: 0, stdout: '' });
  for (const name of releases)
    expect(await start(process.execPath, ['program.js'], join(folder, name)).ended).toEqual({
      code: 0,
      stdout: 'All is well.\n',
      stderr: '',
    });
  expect(records()).toEqual(before);
});

test("the manual's module compiles under the settings of tsc --init", async () => {
  const [, module] = /^```ts compass.ts\n(.*?)^```/ms.exec(
    readFileSync(inRepository('docs/writing-a-module.md'), 'utf8'),
  );
  const strictest = {
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    verbatimModuleSyntax: true,
    types: [],
  };
  const folder = folderWithPackage({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': tsconfig(strictest),
    'compass.ts': module,
  });
  expect(await compile(folder)).toMatchObject({ code: 0, stdout: '' });
});

test('a helper is the same under both entries, and deprecated only under globalts', () => {
  expect(globalts.SpatialIndex).toBe(plugin.SpatialIndex);
  const source = `import { clamp, minimize, type Run } from 'globalts';
    import { move, type Point } from 'globalts/plugin';
    export type All = [typeof clamp, typeof minimize, Run, typeof move, Point];`;
  const file = join(folderWithPackage({ 'main.mts': source }), 'main.mts');
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: undefined,
    getCompilationSettings: () => ({ module: ts.ModuleKind.NodeNext, types: [] }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const marked = service
    .getSuggestionDiagnostics(file)
    .filter(({ reportsDeprecated }) => reportsDeprecated);
  expect(new Set(marked.map(({ messageText }) => /'(\w+)'/.exec(messageText)[1]))).toEqual(
    new Set(['clamp', 'Run']),
  );
});
