// Bundles the workspace into dist/, the one package that users install.
import { readFile, rm } from 'node:fs/promises';
import { build } from 'esbuild';

const manifest = JSON.parse(await readFile('package.json', 'utf8'));
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const libraries = { index: 'packages/api/src/index.ts' };

async function bundleCode() {
  await build({
    entryPoints: { ...libraries, worker: 'packages/api/src/worker.ts', cli: 'packages/cli/src/main.ts' },
    outdir: 'dist',
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    // A module is known by the name of its class.
    keepNames: true,
    define: { PACKAGE_VERSION: JSON.stringify(manifest.version) },
    external,
  });
}

async function bundleTypes() {
  const [{ rollup }, { dts }] = await Promise.all([import('rollup'), import('rollup-plugin-dts')]);
  const bundle = await rollup({
    input: libraries,
    external: [...external, /^node:/],
    plugins: [dts({ tsconfig: 'tsconfig.base.json' })],
  });
  await bundle.write({ dir: 'dist', entryFileNames: '[name].d.ts', chunkFileNames: 'types-[hash].d.ts' });
}

await rm('dist', { recursive: true, force: true });
await bundleCode();
if (!process.argv.includes('--no-types')) await bundleTypes();
