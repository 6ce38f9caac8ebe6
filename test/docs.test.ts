import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { cli, folderWithPackage, inRepository, start } from './support/files';

const PAGES = [
  'README.md',
  ...readdirSync(inRepository('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(inRepository(page), 'utf8');

test('the module reference is current', async () => {
  expect(read('docs/modules.md')).toBe((await cli(['modules', '--markdown'])).stdout);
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

// A block with a file name is saved under it. A block that imports minimize or the testing kit is run, and must print
// what the comments after its console.log calls say. So is each `npx globalts` line of a shell block.
const examples = PAGES.flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```/gms)].map(
    ([, language, name, code]) => ({ language, name, code }),
  );
  const files = Object.fromEntries(
    blocks.filter(({ name }) => name).map(({ name, code }) => [name, code]),
  );
  const programs = blocks.filter(
    ({ name, code }) => !name && /^import .*(\bminimize\b|globalts\/testing)/m.test(code),
  );
  const commands = blocks
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code }) => code.match(/(?<=^npx globalts ).*/gm) ?? []);
  return [
    ...programs.map(({ code }) => ({ page, files, code })),
    ...commands.map((command) => ({ page, files, command })),
  ];
});

test.each(examples)('example %# in $page runs', async ({ files, code = '', command }) => {
  const folder = folderWithPackage({
    ...files,
    'example.mjs': transformSync(code, { loader: 'ts' }).code,
  });
  const run = await (command
    ? cli(command.split(' '), folder)
    : start(process.execPath, ['example.mjs'], folder).ended);
  expect(run.code, run.stderr).toBe(0);
  for (const [, printed] of code.matchAll(/^console\.log\(.*\); \/\/ (.*)/gm))
    expect(run.stdout.split('\n')).toContain(printed);
});
