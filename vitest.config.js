import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests that import 'globalts' run the built package, as users do; worker threads need it.
  resolve: { alias: { globalts: fileURLToPath(new URL('dist/index.js', import.meta.url)) } },
  oxc: { decorator: { legacy: true } },
  test: {
    include: ['{packages,plugins}/*/src/**/*.test.ts', 'test/**/*.test.ts'],
    server: { deps: { external: [/\/dist\//] } },
    setupFiles: ['test/support/seed-properties.ts'],
    testTimeout: 120_000,
    maxWorkers: 2,
  },
});
