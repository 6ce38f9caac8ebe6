import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', 'test/**'];

/** Confines the source in `files` to the given workspace packages. */
function mayImport(files, packages, { node = true } = {}) {
  const allowed = packages.map((name) => `${name}$`).join('|');
  const patterns = [
    {
      regex: `^(globalts($|/)|@globalts/(?!${allowed || '$'}))`,
      message: 'See docs/architecture.md for the direction of imports.',
    },
    { regex: '^(\\.\\./)+.*src/', message: 'Import another package through its entry.' },
    ...(node ? [] : [{ regex: '^node:', message: 'This code also runs in browsers.' }]),
  ];
  return { files, ignores: TESTS, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const CORE = ['core', 'core/runtime'];

export default defineConfig(
  globalIgnores(['**/dist', 'test/fixtures/released*']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: TESTS, extends: [typescript.configs.recommended] },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: {
      parserOptions: {
        project: ['./tsconfig.json', './packages/report/src/page/tsconfig.json'],
        tsconfigRootDir: import.meta.dirname,
      },
    },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  {
    files: ['**/*.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  mayImport(['packages/core/**'], [], { node: false }),
  mayImport(['packages/numerics/**', 'packages/toolkit/**'], ['core'], { node: false }),
  // These three are public in full, so this holds a plugin to what a third party has.
  mayImport(['plugins/**', 'packages/problems/**'], ['core', 'numerics', 'toolkit'], {
    node: false,
  }),
  mayImport(['packages/config/**', 'packages/evaluators/**', 'packages/journal/**'], CORE),
  mayImport(['packages/region/**'], [...CORE, 'numerics'], { node: false }),
  mayImport(['plugins/bullmq/**'], ['core']),
  mayImport(['packages/report/**'], [...CORE, 'bayesian', 'journal', 'numerics']),
  mayImport(['packages/report/src/page/**'], [], { node: false }),
  mayImport(['packages/api/**'], ['(?!(bench|cli|problems|report|testing)$).*']),
  mayImport(['packages/testing/**'], [...CORE, 'api', 'api/internal']),
  mayImport(['packages/bench/**'], [...CORE, 'api', 'api/internal', 'config', 'problems']),
  mayImport(
    ['packages/cli/**'],
    [...CORE, 'api', 'api/internal', 'bench', 'config', 'journal', 'report'],
  ),
  {
    // The run supplies randomness, time and output. The queue is no algorithm and keeps its own time.
    files: ['plugins/**', 'packages/numerics/**', 'packages/toolkit/**'],
    ignores: [...TESTS, 'plugins/bullmq/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'ImportExpression, TSImportType', message: 'Import at the top of the file.' },
      ],
      'no-restricted-globals': ['error', 'Date', 'performance', 'setTimeout'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
);
