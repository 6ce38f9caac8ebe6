// Runs one benchmark against the built package: `pnpm bench NAME [ARGUMENTS]`.
import { readdir } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const folder = new URL('.', import.meta.url);
const here = (path) => fileURLToPath(new URL(path, folder));

const names = (await readdir(folder))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3));
const [name] = process.argv.splice(2, 1);
if (!names.includes(name)) {
  console.error(`Name one benchmark: ${names.join(', ')}.`);
  process.exit(2);
}

await build({
  entryPoints: [here(`${name}.ts`), here('objectives/*.ts'), here('scorecard/worker.ts')],
  outdir: here('dist'),
  outbase: here('.'),
  tsconfig: here('../tsconfig.base.json'),
  bundle: true,
  format: 'esm',
  platform: 'node',
  external: ['globalts', 'fmin', 'nlopt-js', 'ml-direct', 'playwright-core', 'tinypool'],
});
await import(`./dist/${name}.js`);
