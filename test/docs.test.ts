import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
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
const timeless = (text) => text.replace(/ in [\d.]+ s$/gm, '');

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
