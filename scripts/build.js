// Bundles the workspace into dist/, the one package that users install.
import { execFileSync } from 'node:child_process';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { locales } from 'zod';

const manifest = JSON.parse(await readFile('package.json', 'utf8'));
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const libraries = {
  index: 'packages/api/src/index.ts',
  plugin: 'packages/api/src/plugin.ts',
  testing: 'packages/testing/src/index.ts',
};

// Every worker thread loads these. As hundreds of files they take several times longer to start.
const inlined = [
  'inversify',
  'reflect-metadata',
  'zod',
  'flatqueue',
  'fastest-levenshtein',
  'jsep',
];

/** Zod's translations are a third of what a thread would compile, so each loads when it is called. */
const lazyLocales = {
  name: 'lazy-locales',
  setup({ onLoad }) {
    const late = (name) =>
      `export const ${name} = () => createRequire(import.meta.url)('zod').locales.${name}();`;
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: [
        "import { createRequire } from 'node:module';",
        ...Object.keys(locales).map(late),
      ].join('\n'),
    }));
  },
};

const SHARED = { outdir: 'dist', tsconfig: 'tsconfig.base.json', bundle: true, metafile: true };
const FOR_BROWSERS = { ...SHARED, platform: 'browser', target: 'es2023' };

async function bundleCode() {
  const bundles = await Promise.all([
    build({
      ...SHARED,
      entryPoints: {
        ...libraries,
        worker: 'packages/api/src/worker.ts',
        'bench-worker': 'packages/bench/src/worker.ts',
        cli: 'packages/cli/src/main.ts',
      },
      plugins: [lazyLocales],
      // Less to parse for each thread. Names stay, for stack traces.
      minifyWhitespace: true,
      lineLimit: 160,
      splitting: true,
      format: 'esm',
      platform: 'node',
      target: 'node20.19',
      define: { PACKAGE_VERSION: JSON.stringify(manifest.version) },
      external: external.filter((name) => !inlined.includes(name)),
    }),
    // One file without imports, so that a page can load it with or without a bundler.
    build({ ...FOR_BROWSERS, entryPoints: ['packages/api/src/browser.ts'], format: 'esm' }),
    build({
      ...FOR_BROWSERS,
      entryPoints: ['main.ts', 'style.css'].map((file) => ({
        in: `packages/report/src/page/${file}`,
        out: 'report-page',
      })),
      minify: true,
    }),
  ]);
  const { exports } = bundles[0].metafile.outputs['dist/plugin.js'];
  await writeFile(
    'dist/browser-plugin.js',
    `import { _plugin } from './browser.js';\nexport const { ${exports.join(', ')} } = _plugin;\n`,
  );
  await writeLicenses(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
}

async function writeSchema() {
  const schema = execFileSync(process.execPath, ['dist/cli.js', 'modules', '--schema']);
  await writeFile('dist/config.schema.json', schema);
}

async function writeLicenses(inputs) {
  const folders = inputs.map((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  const notices = [];
  for (const folder of new Set(folders.filter(Boolean))) {
    const license = (await readdir(folder)).find((file) => /^licen[cs]e/i.test(file));
    const { name } = JSON.parse(await readFile(`${folder}/package.json`, 'utf8'));
    notices.push(`${name}\n\n${await readFile(`${folder}/${license}`, 'utf8')}`);
  }
  await writeFile('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
}

async function bundleTypes() {
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  const bundle = await rollup({
    input: libraries,
    external: [...external, /^node:/, './deprecated'],
    // The entries extend core's own types of these names.
    onwarn: (warning, warn) =>
      /re-export: ((CandidateRun|GlobalOptimizer|Run)(\$1)?[,.] )+rollup/.test(warning.message) ||
      warn(warning),
    plugins: [dts({ tsconfig: 'tsconfig.base.json' })],
  });
  await bundle.write({
    dir: 'dist',
    entryFileNames: '[name].d.ts',
    paths: (id) => (id.endsWith('/deprecated') ? './deprecated.js' : id),
    chunkFileNames: 'types-[hash].d.ts',
  });
  // The bundler would drop a comment on an export, so this file passes it by.
  const marked = (await readFile('packages/api/src/deprecated.ts', 'utf8'))
    .replace(/^ {2}(?=\w)/gm, "  /** @deprecated Import it from 'globalts/plugin'. */\n  ")
    .replace("'./plugin'", "'./plugin.js'");
  await writeFile('dist/deprecated.d.ts', marked);
}

await rm('dist', { recursive: true, force: true });
await bundleCode();
await writeSchema();
if (!process.argv.includes('--no-types')) await bundleTypes();
