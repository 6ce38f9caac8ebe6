import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { conditionalProblems } from '../packages/problems/src';
import fc from 'fast-check';
import { minimize, openStudy } from 'globalts';
import { expect, test } from 'vitest';
import { cli, folderWith, linesOf } from './support/files';
import { timeless } from './support/objectives';

// The conditions may name variables that come later.
const variables = {
  degree: { min: 2, max: 5, integer: true, when: { kernel: 'poly' } },
  model: { choices: ['tree', 'svm'] },
  kernel: { choices: ['linear', 'rbf', 'poly'], when: { model: 'svm' } },
  gamma: { min: 1e-3, max: 10, log: true, when: { kernel: ['rbf', 'poly'] } },
  depth: { min: 1, max: 6, integer: true, when: { model: 'tree' } },
};
const FIELDS = {
  undefined: 'model depth',
  linear: 'model kernel',
  rbf: 'model kernel gamma',
  poly: 'degree model kernel gamma',
};
const loss = ({ kernel, gamma, degree = 0, depth }) =>
  depth
    ? 1 + 1 / depth
    : kernel === 'linear'
      ? 0.8
      : Math.log10(gamma / 0.2) ** 2 + (degree - 3) ** 2 / 18;

test.each(['Auto', 'Bayesian', 'PGlobal', 'Direct', 'Glods', 'Mlsl', 'Ssa', 'Niching'])(
  '%s gives only the variables that exist, and pays for each point once',
  async (optimizer) => {
    const calls = [];
    const maxEvaluations = optimizer === 'Bayesian' ? 40 : 400;
    const result = await minimize((x) => (calls.push(x), loss(x)), {
      variables,
      optimizer,
      seed: 1,
      maxEvaluations,
    });
    for (const x of [...calls, ...result.minima.map(({ x }) => x)])
      expect(Object.keys(x).join(' ')).toBe(FIELDS[x.kernel]);
    expect(new Set(calls.map((x) => JSON.stringify(x))).size).toBe(calls.length);
    expect(result.x).toMatchObject({ kernel: 'poly', degree: 3 });
    expect(result.value).toBeLessThan(0.01);
    expect(result.onBounds).toEqual([]);
  },
);

test('a grid of any nesting is exhausted after as many evaluations as it has points', async () => {
  const tree = fc.array(fc.tuple(fc.nat(), fc.subarray([0, 1, 2], { minLength: 1 })), {
    minLength: 1,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(tree, async (links) => {
      const grid = { v0: { choices: [0, 1, 2] } };
      let points = [0, 1, 2].map((v0) => ({ v0 }));
      links.forEach(([draw, among], k) => {
        const [name, parent] = [`v${k + 1}`, `v${draw % (k + 1)}`];
        grid[name] = { values: [0, 1, 2], when: { [parent]: among } };
        points = points.flatMap((x) =>
          among.includes(x[parent]) ? [0, 1, 2].map((v) => ({ ...x, [name]: v })) : x,
        );
      });
      const calls = [];
      const options = { variables: grid, seed: 1, maxEvaluations: 5000 };
      const { stopReason } = await minimize((x) => calls.push(JSON.stringify(x)), options);
      expect(stopReason).toBe('exhausted');
      expect(calls.sort()).toEqual(points.map((x) => JSON.stringify(x)).sort());
    }),
    { numRuns: 10 },
  );
});

test('the branch that looks worst at first is found in at least 6 of 8 runs', async () => {
  let found = 0;
  for (let seed = 1; seed <= 8; seed++) {
    const { objective, variables } = conditionalProblems(seed).find(
      ({ name }) => name === 'three branches',
    );
    const { x } = await minimize(objective, { variables, seed, maxEvaluations: 60 });
    if (Object.keys(x).length === 7) found++;
  }
  expect(found).toBeGreaterThanOrEqual(6);
});

test('a journal resumes, and a table of its evaluations is read back as known', async () => {
  const folder = folderWith({
    'p.mjs': `export default { variables: ${JSON.stringify(variables)}, objective: ${loss} };`,
  });
  const [module, journal] = [join(folder, 'p.mjs'), join(folder, 'run.jsonl')];
  const options = { seed: 1, maxEvaluations: 25 };
  const stop = new AbortController();
  let calls = 0;
  const counted = (x) => (++calls === 14 && stop.abort(), loss(x));
  await minimize(counted, { ...options, variables, journal, signal: stop.signal });
  const resumed = await minimize(counted, { ...options, variables, journal });
  expect(timeless(resumed)).toEqual(timeless(await minimize({ module }, options)));
  expect(calls).toBe(25);

  const flags = '--seed 1 --max-evaluations 25 --evaluations all.csv --minima minima.csv';
  const { stdout } = await cli(['run', 'p.mjs', ...flags.split(' ')], folder);
  expect(stdout).not.toMatch(/undefined|NaN/);
  expect(linesOf(join(folder, 'all.csv')).join('\n')).toMatch(
    /^degree,model,kernel,gamma,depth,value[^]*\n,tree,,,\d,/,
  );
  const warm = await minimize(
    { module },
    { known: join(folder, 'all.csv'), seed: 2, maxEvaluations: 1 },
  );
  expect(warm.value).toBeLessThanOrEqual(resumed.value);
  expect(warm.warnings.join()).not.toMatch(/left out/);
});

test('a sheet has empty cells for absent variables', async () => {
  const folder = folderWith({
    'p.json': JSON.stringify({ variables, start: { model: 'svm', kernel: 'linear' } }),
  });
  await cli('ask p.json --journal j.jsonl --seed 1 --sheet s.csv'.split(' '), folder);
  const sheet = readFileSync(join(folder, 's.csv'), 'utf8');
  expect(sheet).toBe('id,degree,model,kernel,gamma,depth,value\n1,,svm,linear,,,\n');
  writeFileSync(join(folder, 's.csv'), sheet.replace(/,\n/, ',0.8\n'));
  const { stdout } = await cli(
    'tell p.json --journal j.jsonl --from s.csv --json'.split(' '),
    folder,
  );
  expect(JSON.parse(stdout).result.x).toEqual({ model: 'svm', kernel: 'linear' });
});

test('a setting that switches a variable on needs its value', async () => {
  const study = await openStudy({ variables, start: { model: 'svm', kernel: 'linear' }, seed: 1 });
  const { id } = await study.ask();
  expect(() => study.tell(id, 1, { model: 'tree' })).toThrow(/need a value for "depth"/);
  study.tell(id, 1, { model: 'tree', depth: 2 });
  expect((await study.close()).x).toEqual({ model: 'tree', depth: 2 });
});

test("a study's answers outlast new bounds of a variable that they lack", async () => {
  const options = {
    journal: join(folderWith(), 'study.jsonl'),
    start: { model: 'tree', depth: 3 },
    seed: 1,
  };
  const first = await openStudy({ ...options, variables });
  first.tell((await first.ask()).id, 1);
  await first.close();
  const narrower = { ...variables, gamma: { ...variables.gamma, min: 0.1 } };
  const second = await openStudy({ ...options, variables: narrower });
  expect((await second.ask()).x).not.toEqual(options.start);
  expect((await second.close()).x).toEqual(options.start);
});

test('a program gets no line and no argument for an absent variable', async () => {
  const folder = folderWith({
    'in.txt':
      'model {{model}} {{depth}}\r\ngamma = {{gamma:.3e}} # width\r\nhalf = {{degree / 2}}\r\nend\r\n',
    'echo.cjs': `const fs = require('fs');
      fs.writeFileSync(process.argv[2], JSON.stringify([process.argv.slice(3), fs.readFileSync('in.txt', 'utf8')]));
      console.log(1);`,
  });
  const seen = join(folder, 'seen.json');
  const command = [
    'node',
    join(folder, 'echo.cjs'),
    seen,
    '--gamma',
    '{{gamma}}',
    '--degree={{degree:d}}',
    '--kernel',
    '{{kernel}}',
  ];
  await minimize(
    { command, templates: { 'in.txt': join(folder, 'in.txt') } },
    { variables, start: { model: 'svm', kernel: 'linear' }, maxEvaluations: 1 },
  );
  expect(JSON.parse(readFileSync(seen, 'utf8'))).toEqual([
    ['--kernel', 'linear'],
    'model svm \r\nend\r\n',
  ]);
});

test('a requirement on an absent variable holds', async () => {
  const calls = [];
  const options = { variables, requires: ['degree >= 4'], seed: 1, maxEvaluations: 30 };
  await minimize((x) => (calls.push(x), loss(x)), options);
  expect(calls.filter(({ degree }) => degree < 4)).toEqual([]);
  expect(new Set(calls.map(({ kernel }) => kernel)).size).toBe(4);
});

test('the rest of a requirement still counts, and if says what stands for an absent variable', async () => {
  const calls = [];
  const requires = [
    'model == "svm" and kernel != "linear"',
    'gamma + if(kernel == "poly", degree, 0) <= 3',
  ];
  await minimize((x) => (calls.push(x), -x.gamma), {
    variables,
    requires,
    seed: 1,
    maxEvaluations: 30,
  });
  expect(calls.filter(({ gamma, degree = 0 }) => !(gamma + degree <= 3))).toEqual([]);
});

test.each([
  [
    { requires: ['gamma + degree <= 3'] },
    /requires\[0\]: "degree" does not always exist.*if\(kernel == "poly", degree, 0\)/,
  ],
  [
    {
      outputs: { a: { formula: '2^depth' }, b: { formula: 'a + 1' } },
      constraints: { b: { max: 9 } },
    },
    /"a": "depth" does not always exist/,
  ],
])(
  'refuses a formula that leaves open what an absent variable means: %j',
  async (options, message) => {
    await expect(minimize(loss, { variables, ...options })).rejects.toThrow(message);
  },
);

test('a fit has errors for the variables that exist', async () => {
  const law = {
    slope: { min: 0, max: 9, when: { law: 'line' } },
    law: { choices: ['line', 'parabola'] },
    bend: { min: 0, max: 9, when: { law: 'parabola' } },
  };
  const objective = ({ slope = 0, bend = 0 }) => ({
    predicted: [1, 2].map((t) => slope * t + bend * t * t),
  });
  const { fit } = await minimize(objective, {
    variables: law,
    data: { measured: [2.1, 8], errors: 0.1 },
    seed: 1,
    maxEvaluations: 500,
  });
  expect(Object.keys(fit.standardErrors)).toEqual(['law', 'bend']);
  expect(fit.standardErrors.bend).toBeCloseTo(0.1 / Math.sqrt(17), 6);
  expect(fit.degreesOfFreedom).toBe(0);
});

test.each([
  [{ kernal: 'poly' }, /"degree": when: there is no variable "kernal".*kernel/],
  [{ kernel: 'cubic' }, /when: "kernel": expected one of .*received "cubic"/],
  [{ gamma: 1 }, /"gamma" is continuous/],
  [{ degree: 3 }, /circle: "degree" needs "degree"/],
  [{ kernel: [] }, /expected a choice or a list/],
  ['poly', /expected a choice or a list/],
])('refuses when: %j', async (when, message) => {
  const wrong = { ...variables, degree: { ...variables.degree, when } };
  await expect(minimize(loss, { variables: wrong })).rejects.toThrow(message);
});

test('names all of a circle', async () => {
  const wrong = { ...variables, model: { ...variables.model, when: { degree: 2 } } };
  await expect(minimize(loss, { variables: wrong })).rejects.toThrow(
    '"degree" needs "kernel" needs "model" needs "degree"',
  );
});
