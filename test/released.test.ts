import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWithPackage, inRepository, start } from './support/files';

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

test('a program for the first release compiles and runs, and outputs have types', async () => {
  const compilerOptions = {
    ...{ strict: true, module: 'nodenext', target: 'es2023', experimentalDecorators: true },
    ...{ skipLibCheck: true, types: ['node'], typeRoots: [inRepository('node_modules/@types')] },
  };
  const folder = folderWithPackage({
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'types.ts': TYPES,
  });
  cpSync(inRepository('test/fixtures/released'), folder, { recursive: true });
  const records = () => readFileSync(join(folder, 'released.jsonl'), 'utf8').match(/^\{"x".*/gm);
  const before = records();

  const tsc = inRepository('node_modules/typescript/bin/tsc');
  expect(await start(process.execPath, [tsc], folder).ended).toMatchObject({ code: 0, stdout: '' });
  expect(await start(process.execPath, ['program.js'], folder).ended).toEqual({
    code: 0,
    stdout: 'All is well.\n',
    stderr: '',
  });
  expect(records()).toEqual(before);
});
