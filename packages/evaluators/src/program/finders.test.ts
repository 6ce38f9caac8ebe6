import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderWith } from '../../../../test/support/files';
import { findOutputs } from './extraction';
import { OutputFinder } from './finders';
import { Format } from './printf';
import { AnswerReader } from './reading';

function find(text, spec) {
  const finder = new OutputFinder('drag', spec);
  for (const line of text.split('\n')) finder.take(line);
  return finder.finding.value ?? finder.finding.fault;
}

const LOG = ` FORCES
 1 9.0 9.0

 FORCES at the end
 ----------------
 no.  kind   drag
   1  LINEAR 1.5D+00
   2  RIGHT  2.5E-01
 ***********************************
   7  other  7.0`;

test.each([
  [LOG, { after: 'FORCES', column: 3 }, 0.25],
  [LOG, { after: 'FORCES', column: 3, row: 1 }, 1.5],
  [LOG, { after: 'FORCES', column: 3, row: 'all' }, [1.5, 0.25]],
  [LOG, { column: 2 }, 9],
  [' 1 1.2E+00-3.4E-01', { column: 3 }, -0.34],
  ['12-1.20000E+001.50000E+00', { column: 3 }, 1.5],
  [' 1 0.1234-100 2', { column: 2 }, 1.234e-101],
  [' 1 0.15 E+01 2', { column: 3 }, 2],
  ['t,a,b\n1,,2.5', { column: 3 }, 2.5],
  ['t;a\n1;2,5', { column: 2 }, 2.5],
  ['| 1 | 2.5 |', { column: 2 }, 2.5],
  ['1 2.0 3.0\n2 ***** 4.0', { column: 3 }, 4],
  ['CL = 1.0\nCL = 2.0, CL = 3.0,', { pattern: 'CL =\\s*(\\S+)' }, 3],
  ['CL = 1.5E-03', { pattern: 'CL = ([\\d.]+)' }, 0.0015],
  ['CL = 1\nCL = 2', { pattern: 'CL = (\\S+)', row: 'all' }, [1, 2]],
  ['drag = 1\ndrag: 2 N', {}, 2],
])('%j with %j gives %j', (text, spec, value) => expect(find(text, spec)).toEqual(value));

test.each([
  [
    LOG,
    { after: 'LOADS', column: 1, file: 'a.out' },
    /"drag" was looked for in "a.out", but no line contains "LOADS"/,
  ],
  [LOG, { after: 'FORCES', column: 2 }, /line 8.*"RIGHT" in column 2/],
  [LOG, { after: 'FORCES', column: 4 }, /3 column/],
  [LOG, { after: 'FORCES', column: 1, row: 3 }, /2 row/],
  [
    LOG,
    { pattern: 'CD = (\\S+)' },
    /what the program printed, but no line matches the pattern "CD/,
  ],
  [`${LOG}\nFORCES`, { after: 'FORCES', column: 1 }, /no line begins with a number/],
  ['1 2.0\n2 *****', { column: 2 }, /"\*{5}"/],
  ['1.0\n*****', { column: 1 }, /"\*{5}"/],
  ['1 2.0 3.0 4.0\n2 ********** 4.0', { column: 3 }, /overflow/],
  ['1 2.0\n2 None\n3 4.0', { column: 2, row: 'all' }, /line 2/],
  ['1,5 2,5', { column: 2 }, /"2,5"/],
  ['CL = 1.0\nCL = ****', { pattern: 'CL =\\s*(\\S+)' }, /line 2/],
  ['CL = 1,5', { pattern: 'CL = (\\d+)' }, /part of a number/],
])('%j with %j is a fault', (text, spec, fault) => expect(find(text, spec)).toMatch(fault));

test('a column is read back from any table', () => {
  const number = fc
    .integer({ min: -99999, max: 99999 })
    .chain((digits) =>
      fc.integer({ min: -30, max: 30 }).map((power) => Number(`${digits}e${power}`)),
    );
  const table = fc.array(fc.array(number, { minLength: 3, maxLength: 3 }), { minLength: 1 });
  const layout = fc.constantFrom(
    ['10.4E', ''],
    ['11.4E', ''],
    ['.4e', ' '],
    ['.5g', '\t'],
    ['.4e', ','],
    ['14.4e', ';'],
  );
  fc.assert(
    fc.property(
      table,
      layout,
      fc.integer({ min: 1, max: 3 }),
      (rows, [format, between], column) => {
        const lines = rows.map((row) =>
          row.map((x) => Format.parse(format).write(x)).join(between),
        );
        const text = ['1 2 3', 'TABLE', '', 'a b c', ...lines, '', '4 5 6'].join('\n');
        expect(find(text, { after: 'TABLE', column, row: 'all' })).toEqual(
          rows.map((row) => row[column - 1]),
        );
      },
    ),
    { numRuns: 500 },
  );
});

test('formats write what printf does', () => {
  const numbers = [0, 1, -1.23456789, 1234567.891, 0.000012345678, 9.9999996, 1e-120];
  for (const text of ['8.3f', '.0f', '+.2e', '12.4E', '.6g', '.10G', '-9.2f', '010.3f', 'g']) {
    const { stdout } = spawnSync('printf', [`%${text}\n`, ...numbers.map(String)], {
      env: { ...process.env, LC_ALL: 'C' },
    });
    expect(numbers.map((x) => `${Format.parse(text).write(x)}\n`).join('')).toBe(String(stdout));
  }
});

const TEXT = 'Größe\r\n\r\n 1 2.5\r\n 2 3.5\r\n';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['doubled returns', Buffer.from(TEXT.replaceAll('\r', '\r\r'))],
  ['no last line break', Buffer.from(TEXT.trim())],
])('a file in %s is read', async (_, bytes) => {
  const path = join(folderWith({ out: bytes }), 'out');
  const found = await findOutputs(
    [['size', { after: 'Größe', column: 2, row: 'all' }]],
    () => path,
  );
  expect(found.get('size').value).toEqual([2.5, 3.5]);
});

test('a pattern that backtracks is given up', async () => {
  const path = join(folderWith({ out: `${'1'.repeat(60)}\n` }), 'out');
  const found = await findOutputs([['size', { pattern: '((\\d+)+)x' }]], () => path);
  expect(found.get('size').fault).toMatch(/took over 2 s/);
});

function read(text, wanted = ['cost']) {
  const warnings = [];
  const reader = new AnswerReader({ inequalities: 0, equalities: 0 }, wanted, [], (line) =>
    warnings.push(line),
  );
  const { outcome, fault } = reader.read(reader.printout(...text.split('\n')));
  return {
    fault,
    warnings,
    value: outcome?.outputs?.[wanted[0] ?? 'cost'] ?? outcome?.value ?? outcome,
    outputs: outcome?.outputs,
  };
}

const OTHER_NAMES = Array.from({ length: 10_001 }, (_, k) => `n${k} = 1`).join('\n');

test.each([
  'cost: 1.5',
  'iter = 3, cost = 1.5',
  'iter=3 cost=1.5',
  'iter=3,cost=1.5,time=2',
  'iter 3 cost = 1.5',
  'step 3: cost = 1.5',
  '[INFO] cost = 1.5',
  '12:30:01 cost = 1.5',
  'cost = 1.5 +/- 0.1',
  'cost = 1.5±0.1',
  'cost = 0.15 E+01',
  'cost = 1.5 kg (converged)',
  'cost = 1.5; time = 2',
  'cost = np.float64(1.5)',
  'cost =\n\n    1.5000\n',
  '{"cost": 1.5}\nDone.',
  `${' '.repeat(60_000)}cost =${' '.repeat(50)}1.5`,
])('after cost = 9, %j gives 1.5', (last) => {
  expect(read(`cost = 9\n${last}`).value).toBe(1.5);
});

test.each(['********', 'None', '1.5kg', '1,5', '1 500', '1:30', '1.5 x 10^3', '', '\nDiverged'])(
  'after cost = 9, cost = %j is a fault, with and without a goal',
  (last) => {
    for (const wanted of [['cost'], []])
      expect(read(`cost = 9\ncost = ${last}`, wanted).fault).toMatch(/last word on "cost"/);
  },
);

test('the last word counts after any number of other names', () => {
  expect(read(`cost = 9\n${OTHER_NAMES}\ncost = 1.5`).value).toBe(1.5);
  expect(read(`${OTHER_NAMES}\ncost = 1.5`).value).toBe(1.5);
});

test('a limit whose last word is no number is not met by an earlier one', () => {
  expect(read('cost = 1\nstress = 0.0\nstress = ******', ['cost', 'stress']).fault).toMatch(
    /"stress"/,
  );
});

test('an output that nothing needs is left out if it cannot be read', () => {
  expect(read('cost = 1\nsize = 2\nsize = ***').outputs).toEqual({ cost: 1 });
});

test.each(['final cost =', 'cost is', 'cost [kg] ='])('a later %s 1.5 gets a warning', (words) => {
  expect(read(`cost = 9\n${words} 1.5`)).toMatchObject({
    value: 9,
    warnings: [expect.stringContaining(words)],
  });
  expect(read(`${words} 1.5\ncost = 9`).warnings).toEqual([]);
});

test.each(['0.03s', '24.12.2026'])('a bare 9 stands if %s follows', (last) => {
  expect(read(`9\n${last}`, []).value).toBe(9);
});

test.each(['********', 'None', '1.5kg', '1.5 +/- 0.1'])(
  'a bare 9 does not stand in for %j',
  (last) => {
    expect(read(`9\n${last}`, []).fault).toContain(last);
  },
);

test('names may have any letters and a slash, and share a line', () => {
  expect(read('Größe = 2\nL/D = 14  CL = 0.5 CD = 0.01', ['L/D']).outputs).toEqual({
    Größe: 2,
    'L/D': 14,
    CL: 0.5,
    CD: 0.01,
  });
  expect(read('Größe = 2', []).value).toBe(2);
  expect(read('cost =\n\n  1.5', []).value).toBe(1.5);
  expect(read('option = None\ncost = 1.5', []).value).toBe(1.5);
  expect(read('[INFO] n = 3\ncost = 1.5', []).value).toBe(1.5);
});
