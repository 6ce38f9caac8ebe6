// Files and modules as people really save them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { readBnd } from '../packages/config/src/bnd';
import { readJson } from '../packages/config/src/json';
import { readTextFile, TextFile } from '../packages/config/src/text-file';
import { readXml } from '../packages/config/src/xml';
import { folderWith, inRepository, linesOf, start } from './support/files';
import { cube, rastrigin, timeless } from './support/objectives';

const file = (text) => new TextFile('f', text);
const xml = (text) => readXml(file(text)).value;
const inRoot = (text) => xml(`<Global class="G">${text}</Global>`);

test('JSON may have no-break spaces, a Unicode minus and Fortran exponents', () => {
  const { value } = readJson(file('{\u00a0"a":\u00a0\u22121.0D-8, "b": "\u22121\u00a0"}'));
  expect(value).toEqual({ a: -1e-8, b: '\u22121\u00a0' });
});

test('a .bnd file may part its bounds by a comma', () => {
  expect(readBnd(file('Name\nClass\n1\n-5.5,5.25')).bounds).toEqual([[-5.5, 5.25]]);
});

describe('XML', () => {
  test.each([
    ['<Global class=“G”><A type=“long”>1</A></Global>', { A: 1 }],
    ['\n\n<?xml version="1.0"?>\n<Global class="G"></Global>', {}],
    ['<Global class="G"><A type="string">&#233;&#xE9;&amp;lt;</A></Global>', { A: 'éé&lt;' }],
    ['<Global class="G"><A type="string"><![CDATA[a<!--b]]></A></Global>', { A: 'a<!--b' }],
    ['<Global class="G"><A type="long">1<!-- x -->00</A></Global>', { A: 100 }],
    [
      '<Global class="G" xmlns:g="u"><A g:class="NelderMead"/></Global>',
      { A: { module: 'NelderMead' } },
    ],
  ])('%j is read', (text, fields) => expect(xml(text)).toEqual({ module: 'G', ...fields }));

  test('an undefined entity is refused', () => {
    expect(() => inRoot('<A type="string">&nope;</A>')).toThrow(/f:1: .*&nope;/);
  });

  test('windows-1252 is not taken for Latin-1', async () => {
    const text =
      '<?xml version="1.0" encoding="windows-1252"?><G class="G"><A type="string">\x80\x96</A></G>';
    const folder = folderWith({ 'c.xml': Buffer.from(text, 'latin1') });
    expect(readXml(await readTextFile(join(folder, 'c.xml'))).value.A).toBe('€–');
  });
});

test('a namelist may have a title that looks like one', async () => {
  const clean = '&PROBLEM N=2, LB(1:2)=2*-5, UB(1:2)=2*5 /\n&OPTPARM iter_lim=5 /\n';
  const folder = folderWith({ 'a.nml': clean, 'b.nml': `Run 1/2 (N=4)\n${clean}` });
  const run = (name) => minimize(rastrigin, { optimizer: join(folder, name), seed: 1 });
  expect(timeless(await run('b.nml'))).toEqual(timeless(await run('a.nml')));
});

test('a field may be written in another letter case, but not twice', async () => {
  const command = '"command": ["echo"]';
  const folder = folderWith({
    'once.json': `{ ${command}, "variables": { "a": { "Min": 2, "MAX": 2 } } }`,
    'twice.json': `{ ${command}, "bounds": [[0, 1]], "Bounds": [[2, 3]] }`,
    'config.json': '{ "module": "Direct", "epsilon": 0, "Epsilon": 0.1 }',
  });
  expect((await minimize({ module: join(folder, 'once.json') })).x).toEqual({ a: 2 });
  await expect(minimize({ module: join(folder, 'twice.json') })).rejects.toThrow(/Bounds/);
  await expect(minimize(rastrigin, { optimizer: join(folder, 'config.json') })).rejects.toThrow(
    /Epsilon/,
  );
});

describe('a problem module', () => {
  const inScript = (code, folder) => {
    const script = `import { minimize } from '${pathToFileURL(inRepository('dist/index.js'))}'; ${code}`;
    return start(process.execPath, ['--input-type=module', '-e', script], folder).ended;
  };

  test('that is edited between two runs gives its new values, on threads too', async () => {
    const { stdout, stderr } = await inScript(
      `import { writeFileSync } from 'node:fs';
      for (const kind of ['mjs', 'ts', 'cjs']) for (const threads of [1, 2]) for (const level of [1, 2]) {
        const [value, problem] = kind === 'cjs'
          ? ['module.exports = ', "const level = require('./level.cjs'); module.exports = "]
          : ['export default ', "import level from './level." + kind + "'; export default "];
        writeFileSync('level.' + kind, value + level);
        writeFileSync('p.' + kind, problem + '{ bounds: [[0, 1]], objective: () => level };');
        const result = await minimize({ module: './p.' + kind }, { threads, maxEvaluations: 2 });
        process.stdout.write(String(result.value));
      }`,
      folderWith(),
    );
    expect(stdout, stderr).toBe('12'.repeat(6));
  });

  test.each([
    [
      'p.cjs',
      `Object.defineProperty(exports, '__esModule', { value: true });
       exports.default = { bounds: [[0, 1]], objective: () => 7 };`,
    ],
    [
      'p.ts',
      `import { level } from '@lib/level'; export default { bounds: [[0, 1]], objective: () => level };`,
    ],
  ])('may be compiled by tsc, or use its paths: %s', async (name, text) => {
    const folder = folderWith({
      [name]: text,
      'lib/level.ts': 'export const level: number = 7;',
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@lib/*": ["./lib/*"] } } }',
    });
    expect((await minimize({ module: join(folder, name) }, { maxEvaluations: 1 })).value).toBe(7);
  });

  test.each(['p.mjs', 'p.js', 'p.ts'])('that throws on loading is run once: %s', async (name) => {
    const folder = folderWith();
    writeFileSync(
      join(folder, name),
      `import { appendFileSync } from 'node:fs';
       appendFileSync(${JSON.stringify(join(folder, 'loads'))}, 'load\\n');
       throw new Error('no data');`,
    );
    await expect(minimize({ module: join(folder, name) }, { bounds: cube(1) })).rejects.toThrow(
      'no data',
    );
    expect(linesOf(join(folder, 'loads'))).toHaveLength(1);
  });
});
