import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, minimize } from 'globalts';
import { expect, test } from 'vitest';
import { cli, folderWith } from './support/files';
import { cube, recorded } from './support/objectives';

const OBJECTIVE = `import { writeFileSync } from 'node:fs';
  export default () => (writeFileSync('evaluated', ''), 0);`;
const CLEAN = { 'F.mjs': OBJECTIVE, 'p.bnd': 'F\nF\n2\n0 1\n0 1\n', 'c.xml': '<Global/>' };

const xml = (body) => ({
  'c.xml': `<?xml version="1.0"?>\n<Global class="Global">\n${body}\n</Global>`,
});
const json = (text) => [{ 'c.json': text }, ['-o', 'c.json']];
const bnd = (body) => ({ 'p.bnd': `F\nF\n${body}` });

test.each([
  [
    /c\.xml:3: .*"NelderMed".*Did you mean "NelderMead"/,
    xml('<LocalOptimizer class="optimizer.local.NelderMed"/>'),
  ],
  [
    /c\.xml:4: .*"NewSampelSize".*Did you mean "newSampleSize"/,
    xml('\n<NewSampelSize type="long">5</NewSampelSize>'),
  ],
  [
    /c\.xml:3: Doubling is a LineSearch, but a LocalOptimizer/,
    xml('<LocalOptimizer class="Doubling"/>'),
  ],
  [
    /c\.xml:4: Alpha .* at least 0 and at most 1; received 7/,
    xml('<Clusterizer>\n<Alpha>7</Alpha></Clusterizer>'),
  ],
  [
    /c\.xml:3: .*whole number; received "1.5"/,
    xml('<NewSampleSize type="long">1.5</NewSampleSize>'),
  ],
  [
    /c\.xml:3: .*"0,1".*decimal comma/,
    xml('<SampleReducingFactor type="double">0,1</SampleReducingFactor>'),
  ],
  [/c\.xml:4: malformed XML/, xml('<Patience>1')],
  [
    /c\.xml:2: malformed XML: <Clusterizer> is never closed/,
    { 'c.xml': '<Global>\n<Clusterizer>\n' },
  ],
  [/c\.xml:1: a DOCTYPE/, { 'c.xml': '<!DOCTYPE a [<!ENTITY b "c">]><Global/>' }],
  [/nested more than 32/, xml(`${'<a>'.repeat(50_000)}${'</a>'.repeat(50_000)}`)],
  [/at most 1048576/, xml(' '.repeat(2 ** 20))],
  [/c\.xml:3: .*missing\.ts.* not found/, xml('<LocalOptimizer class="./missing.ts"/>')],
  [
    /must export a class/,
    { ...xml('<LocalOptimizer class="Mine"/>'), 'Mine.mjs': 'export const x = 1;' },
  ],
  [/c\.json:2: malformed JSON/, ...json('{"module": "Global"\n"patience": 1}')],
  [/c\.json:1: .*decimal comma/, ...json('{"module": "Global", "sampleReducingFactor": 0,1}')],
  [/c\.json:2: patience .*received "two"/, ...json('{"module": "Global",\n"patience": "two"}')],
  [/nested more than 32/, ...json('['.repeat(100_000))],
  [/nowhere\.xml: no such file/, {}, ['-o', 'nowhere.xml']],
  [/Did you mean "PGlobal"/, {}, ['-o', 'PGlobl']],
  [/p\.bnd:5: the bounds are reversed/, bnd('2\n0 1\n3 2')],
  [/p\.bnd:4: .*finite.*"Infinity"/, bnd('1\n0 Infinity')],
  [/p\.bnd:3: the dimension is 3, but 2/, bnd('3\n0 1\n0 1')],
  [/p\.bnd:4: .*"0,1".*decimal comma/, bnd('1\n0,1 20')],
  [/p\.bnd:3: .*1 to 1000/, bnd('2000000000\n0\n1')],
  [/p\.bnd:2: the module "G" was not found/, { 'p.bnd': 'G\nG\n1\n0 1' }],
  [/no default export \(it exports f\)/, { 'F.mjs': 'export const f = () => 1;' }],
  [/F\.mjs could not be loaded/, { 'F.mjs': 'export default (' }],
  [
    /isDimensionAcceptable refuses the dimension 2/,
    { 'F.mjs': `${OBJECTIVE} export const isDimensionAcceptable = (n) => n === 3;` },
  ],
  [
    /isParameterAcceptable refuses the lower bounds \[0, 0\]/,
    {
      'F.mjs':
        'export default class { evaluate() {} isParameterAcceptable([lower]) { return lower > 0; } }',
    },
  ],
  [
    /Did you mean "inequalities"/,
    { 'F.mjs': 'export default { objective() {}, inequality: [] };' },
  ],
  [/threads must be a whole number, at least 1/, {}, ['--threads', '0']],
  [/decimal comma/, {}, ['--target', '0,5']],
  [/Did you mean --seed/, {}, ['--sed', '1']],
])('exit 2 with %s', async (message, files, flags = []) => {
  const folder = folderWith({ ...CLEAN, ...files });
  const { code, stdout, stderr } = await cli(['run', 'p.bnd', '-o', 'c.xml', ...flags], folder);
  expect(stderr).toMatch(message);
  expect(stderr.replace('\n(Did', '')).toMatch(/^error: [^\n]*\n$/);
  expect({ code, stdout, wasEvaluated: existsSync(join(folder, 'evaluated')) }).toEqual({
    code: 2,
    stdout: '',
    wasEvaluated: false,
  });
});

test('the files that the cases above damage are sound', async () => {
  const folder = folderWith(CLEAN);
  expect((await cli(['run', 'p.bnd', '-o', 'c.xml', '--max-evaluations', '1'], folder)).code).toBe(
    0,
  );
  expect(existsSync(join(folder, 'evaluated'))).toBe(true);
});

test.each([
  [{ bounds: undefined }, 'bounds: expected one [min, max] for each variable'],
  [{ bounds: [] }, '0 variables'],
  [{ bounds: [0, 1] }, 'bounds[0]: expected two finite numbers'],
  [
    {
      bounds: [
        [0, 1],
        [0, NaN],
      ],
    },
    'bounds[1]',
  ],
  [{ bounds: cube(1001) }, '1 to 1000'],
  [{ start: [0] }, 'start: expected 2 numbers'],
  [{ start: [0, 6] }, 'start[1]: expected a number from -5 to 5; received 6'],
  [{ maxEvals: 5 }, 'Did you mean "maxEvaluations"'],
  [{ maxEvaluations: 1.5 }, 'maxEvaluations must be a whole number, at least 1; received 1.5'],
  [{ onError: 'ignore' }, 'one of stop, skip'],
  [{ inequalities: () => 0 }, 'an array of functions'],
])('minimize refuses the options in case %#', async (options, message) => {
  const objective = recorded(() => 0);
  const error = await minimize(objective, { bounds: cube(2), ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(objective.calls).toEqual([]);
});
