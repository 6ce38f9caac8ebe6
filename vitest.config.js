import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const built = (file) => fileURLToPath(new URL(`dist/${file}`, import.meta.url));

// Node reads these certificates whenever it starts, and the tests start it a thousand times.
if (process.env.NODE_EXTRA_CA_CERTS)
  process.env.CERTIFICATES_FOR_NPM = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  // Tests that import 'globalts' run the built package, as users do; worker threads need it.
  resolve: {
    alias: {
      'globalts/plugin': built('plugin.js'),
      'globalts/testing': built('testing.js'),
      globalts: built('index.js'),
    },
  },
  oxc: { decorator: { legacy: true } },
  test: {
    include: ['{packages,plugins}/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    setupFiles: ['test/support/seed-properties.ts'],
    testTimeout: 120_000,
    // Removing an installed package takes long on a busy disk.
    hookTimeout: 120_000,
    // Many tests only wait, for a program or for Redis.
    maxWorkers: 4,
    // Loading and warming up the package for each file would take a tenth of the time.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
  },
});
