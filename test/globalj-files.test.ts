import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { folderWith, inRepository } from './support/files';
import { timeless } from './support/objectives';

const read = (path) => readFileSync(inRepository(path), 'utf8');
const value = (name, type, text) => `<${name} type="${type}">\n  ${text}\n</${name}>`;
const globalj = (className, ...children) =>
  `<?xml version="1.0"?>\n<Global package="org.uszeged.inf.optimization.algorithm"\n  class="${className}">\n${children.join('\n')}\n</Global>`;

const PROBLEM = {
  'CustomFunction.ts': read('examples/custom-function/CustomFunction.ts'),
  'p.bnd': read('examples/custom-function/CustomFunction.bnd'),
};

async function solve(files, config = 'c.xml') {
  const folder = folderWith({ ...PROBLEM, ...files });
  const lines = [];
  const logger = { debug: (line) => lines.push(line), info() {}, warn() {} };
  const result = await minimize(
    { module: join(folder, 'p.bnd') },
    { optimizer: join(folder, config), seed: 1, maxEvaluations: 20_000, logger },
  );
  const [optimizer, run] = lines
    .slice(0, 2)
    .map((line) => JSON.parse(line.slice(line.indexOf('{'))));
  return { result: timeless(result), optimizer, run };
}

describe.each([
  ['optimizer.global.Global', 'clustering.GlobalSingleLinkageClusterizer', 'Global'],
  [
    'optimizer.global.serialized.SerializedGlobal',
    'clustering.serialized.\nSerializedGlobalSingleLinkageClusterizer',
    'PGlobal',
  ],
])('the layout of section 4.8 with %s', (className, clusterizer, module) => {
  test.each(['Unirandi', 'NUnirandi', 'Rosenbrock'])('and %sCLS', async (local) => {
    const config = globalj(
      className,
      value('ThreadCount', 'long', 2),
      value('NewSampleSize', 'long', 400),
      value('SampleReducingFactor', 'double', 0.03999),
      `<LocalOptimizer class="optimizer.local.parallel.${local}CLS">`,
      value('MaxFunctionEvaluations', 'long', 100000),
      value('RelativeConvergence', 'double', '0.00000001'),
      '<LineSearchFunction\n class="optimizer.line.parallel.LineSearchImpl">\n</LineSearchFunction>\n</LocalOptimizer>',
      `<Clusterizer class="${clusterizer}">${value('Alpha', 'double', 0.01)}</Clusterizer>`,
    );
    // A file that merely shares a built-in's name must not be taken for it.
    const { result, optimizer, run } = await solve({
      'c.xml': config,
      [`${local}CLS.js`]: 'throw new Error();',
    });
    expect(optimizer).toMatchObject({
      module,
      newSampleSize: 400,
      localOptimizer: {
        module: local,
        maxFunctionEvaluations: 100000,
        lineSearch: { module: 'Doubling' },
      },
      clusterizer: { module: 'SingleLinkage', alpha: 0.01 },
    });
    expect(run.workers).toBe(2);
    expect(result.value).toBeLessThan(1e-8);
  });
});

test('the layout of section 5.6 finds a class in the default package beside the file', async () => {
  const config = globalj(
    'optimizer.global.Global',
    '<LocalOptimizer package="" class="DiscreteClimber">',
    value('MaxMagnitudeStepDowns', 'long', 32),
    '</LocalOptimizer>',
  );
  const { result, optimizer } = await solve({
    'c.xml': config,
    'DiscreteClimber.ts': read('examples/discrete-climber/DiscreteClimber.ts'),
  });
  expect(optimizer.localOptimizer.maxMagnitudeStepDowns).toBe(32);
  expect(result.value).toBeLessThan(1e-8);
});

describe('files as people save them give the same result', () => {
  const XML = read('configs/global-unirandi.xml');
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const forms = {
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16LE': (text) => utf16(`\ufeff${text}`),
    'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
    'UTF-16 without a mark': utf16,
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'tabs and blank lines': (text) => `\n${text.replaceAll(' ', '\t').replaceAll('\n', ' \n\n')}`,
    'upper case': (text) => text.toUpperCase(),
    'lower case': (text) => text.toLowerCase(),
  };

  test.each(Object.entries(forms))('%s', async (_, save) => {
    for (const [name, text] of [
      ['c.xml', XML],
      ['c.json', read('configs/global-nelder-mead.json')],
    ]) {
      expect(await solve({ [name]: save(text), 'p.bnd': save(PROBLEM['p.bnd']) }, name)).toEqual(
        await solve({ [name]: text }, name),
      );
    }
  });

  test('a declared legacy encoding', async () => {
    const config =
      '<?xml version="1.0" encoding="ISO-8859-2"?><Global><LocalOptimizer class="./m\xe1sz\xf5.mjs"/></Global>';
    const { optimizer } = await solve({
      'c.xml': Buffer.from(config, 'latin1'),
      'másző.mjs': 'export default class Climber { *search() {} }',
    });
    expect(optimizer.localOptimizer.module).toBe('Climber');
  });

  test('an objective in UTF-16', async () => {
    const saved = await solve({
      'c.xml': XML,
      'CustomFunction.ts': forms['UTF-16LE'](PROBLEM['CustomFunction.ts']),
    });
    expect(saved).toEqual(await solve({ 'c.xml': XML }));
  });
});
