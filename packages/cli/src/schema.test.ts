import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { inRepository } from '../../../test/support/files';
import { BUILT_INS } from '../../api/src/built-ins';
import {
  Catalog,
  inlineConfig,
  resolveConfig,
  resolvedConfig,
  roleOf,
} from '../../core/src/runtime';

const readJson = (path) => JSON.parse(readFileSync(inRepository(path), 'utf8'));
const validate = new Ajv({ strictTypes: false }).compile(readJson('dist/config.schema.json'));
const errorsIn = (config) => (validate(config) ? [] : validate.errors);

test('the ready configs are valid', () => {
  const names = readdirSync(inRepository('configs')).filter((name) => name.endsWith('.json'));
  expect(names.flatMap((name) => errorsIn(readJson(`configs/${name}`)))).toEqual([]);
});

test.each(BUILT_INS.filter((module) => roleOf(module) === 'GlobalOptimizer'))(
  'the defaults of $name are valid',
  async ({ name }) => {
    const blueprint = await resolveConfig(
      inlineConfig(name, ''),
      'GlobalOptimizer',
      new Catalog(BUILT_INS),
    );
    expect(errorsIn(resolvedConfig(blueprint))).toEqual([]);
  },
);

test.each([
  [true, { module: 'Global', clusterizer: { alpha: 0.2 }, maxEvaluations: 10 }],
  [true, { module: 'Mlsl', localOptimizer: { module: 'Powell', lineSearch: 'Doubling' } }],
  [
    true,
    {
      module: 'Global',
      localOptimizer: {
        module: inRepository('examples/discrete-climber/DiscreteClimber.ts'),
        initStepLength: 1,
      },
    },
  ],
  [true, { maxEvaluations: 10 }],
  [false, { newSampleSize: 10 }],
  [false, { module: 'Globl' }],
  [false, { module: 'Global', newSampleSise: 10 }],
  [false, { module: 'Global', newSampleSize: 1.5 }],
  [false, { module: 'Global', clusterizer: { alpha: 2 } }],
  [false, { module: 'Global', localOptimizer: 'Sobol' }],
  [false, { module: 'Global', localOptimizer: { module: 'Bfgs', alpha: 0.2 } }],
  [false, { module: 'Global', penalty: { weight: 1 } }],
])('the schema and minimize both say %s to %j', async (isValid, optimizer) => {
  const run = minimize(([x]) => x, { bounds: [[0, 1]], optimizer, maxEvaluations: 5 });
  expect([
    validate(optimizer),
    await run.then(
      () => true,
      () => false,
    ),
  ]).toEqual([isValid, isValid]);
});
