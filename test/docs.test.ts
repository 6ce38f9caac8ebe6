import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { cli, folderWithPackage, inRepository, start } from './support/files';
import { requireProgram } from './support/tools';

const PAGES = [
  'README.md',
  ...readdirSync(inRepository('docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(inRepository(page), 'utf8');

test('the module reference is current', async () => {
  expect(read('docs/reference/modules.md')).toBe((await cli(['modules', '--markdown'])).stdout);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = [...read(page).matchAll(/\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)/g)].filter(
    ([, path, anchor]) => {
      const target = path === '' ? page : join(dirname(page), path);
      return (
        !existsSync(inRepository(target)) ||
        (anchor &&
          !read(target)
            .match(/^#+ .*/gm)
            .map(anchorOf)
            .includes(anchor))
      );
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

// The blocks of a page are carried out in order, in one folder. A block with a file name is saved under it.
// Other code that imports globalts is run, and so is each `npx globalts` line of a shell block.
// An `output` block must be what the last of these printed; `vitest run docs --update` writes it anew.
const BLOCK = /^```(?<language>\w+)(?: (?<name>\S+))?\n(?<code>.*?)^```/gms;
const timeless = (text) => text.replace(/ in [\d.]+ s$|(?<=kept: ).*/gm, '');

function commandsIn({ language, name, code }, folder) {
  if (language === 'sh')
    return (code.match(/(?<=^npx globalts ).*/gm) ?? []).map(
      (line) => () => cli(line.split(' '), folder),
    );
  if (name || !/^import .* from 'globalts/m.test(code)) return [];
  const script = transformSync(code, { loader: 'ts' }).code;
  return [() => start(process.execPath, ['--input-type=module', '-e', script], folder).ended];
}

const blocksOf = (page) => [...read(page).matchAll(BLOCK)].map(({ groups }) => groups);

test.for(PAGES.filter((page) => blocksOf(page).some((block) => commandsIn(block).length > 0)))(
  'the code in %s runs, and prints what the page says',
  async (page, context) => {
    const blocks = blocksOf(page);
    if (blocks.some(({ language }) => language === 'python')) requireProgram(context, 'python3');
    if (page === 'docs/simulator.md') requireProgram(context, 'nec2c');
    const folder = folderWithPackage();
    const outputs = [];
    let printed = '';
    for (const block of blocks) {
      const { language, name, code } = block;
      if (name) writeFileSync(join(folder, name), code);
      if (language === 'output')
        outputs.push(timeless(code) === timeless(printed) ? code : printed);
      else printed = '';
      for (const command of commandsIn(block, folder)) {
        const { code: exitCode, stdout, stderr } = await command();
        expect(exitCode, stdout + stderr).toBe(0);
        printed += stdout.replaceAll(`${realpathSync(folder)}/`, '');
      }
    }
    const renewed = read(page).replace(/(?<=^```output\n).*?(?=^```)/gms, () => outputs.shift());
    await expect(renewed).toMatchFileSnapshot(inRepository(page));
  },
);

test('every hint of the built-in modules is declared and documented', () => {
  const declared = read('packages/core/src/hints.ts').match(/(?<=^ {2}readonly )\w+(?=\?)/gm);
  const [, table] = /^## Hints$(.*?)^## /ms.exec(read('docs/reference/interfaces.md'));
  expect(table.match(/(?<=^\| `)\w+/gm).sort()).toEqual(declared.toSorted());

  // Without its index signature, the type lets no other name through.
  const config = ts.getParsedCommandLineOfConfigFile(inRepository('tsconfig.json'), {}, ts.sys);
  const host = ts.createCompilerHost(config.options);
  host.readFile = (path) =>
    ts.sys
      .readFile(path)
      ?.replace(path.endsWith('/hints.ts') ? /readonly \[name: string\].*/ : '', '');
  const sources = config.fileNames.filter(
    (path) => /\/plugins\//.test(path) && /hints|Hints/.test(ts.sys.readFile(path)),
  );
  const program = ts.createProgram(sources, config.options, host);
  const faults = sources.flatMap((path) =>
    program.getSemanticDiagnostics(program.getSourceFile(path)),
  );
  expect(sources.length).toBeGreaterThan(20);
  expect(faults.map(({ messageText }) => messageText)).toEqual([]);
});
