import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { compareEvaluations, isFeasible, minimize, RunError } from 'globalts';
import { describe, expect, test } from 'vitest';
import { cli, folderWith } from './support/files';
import { cube, recorded, timeless } from './support/objectives';

// The cheapest a + 2b with ab ≥ 2 is at (2, 1).
const SIMULATE = '({ a, b }) => ({ cost: a + 2 * b, area: a * b, ratio: a / b, note: "ok" })';
const simulate = ({ a, b }) => ({ cost: a + 2 * b, area: a * b, ratio: a / b, note: 'ok' });
const design = {
  variables: { a: { min: 0.1, max: 5 }, b: { min: 0.1, max: 5 } },
  goal: 'cost',
  constraints: { area: { min: 2 }, ratio: { min: 0.1, max: 9 } },
};
const options = { ...design, seed: 1, maxEvaluations: 600 };

describe('named outputs', () => {
  test.each(['Auto', 'Global', 'Direct'])('%s keeps to limits on them', async (optimizer) => {
    let calls = 0;
    const result = await minimize((x) => (calls++, simulate(x)), { ...options, optimizer });
    const { note: _, ...outputs } = simulate(result.x);
    expect(result).toMatchObject({ value: expect.closeTo(4, 5), evaluations: calls, warnings: [] });
    expect(result.outputs).toEqual(outputs);
    expect(result.constraints).toEqual([
      { name: 'area', value: outputs.area, min: 2, satisfied: true, active: true },
      { name: 'ratio', value: outputs.ratio, min: 0.1, max: 9, satisfied: true, active: false },
    ]);
  });

  test('a goal can be maximised, and the outputs keep their sign', async () => {
    const constraints = { cost: { equals: 4 } };
    const result = await minimize(simulate, {
      ...options,
      goal: 'area',
      constraints,
      maximize: true,
    });
    expect(result).toMatchObject({ value: expect.closeTo(2, 5), outputs: { area: result.value } });
  });

  test('an equality may have its own tolerance', async () => {
    const whole = { variables: { a: { min: 1, max: 9, integer: true } }, goal: 'a', seed: 1 };
    const run = (tolerance) =>
      minimize(({ a }) => ({ a }), {
        ...whole,
        constraints: { a: { equals: 4.4, tolerance } },
        maxEvaluations: 9,
      });
    expect([(await run(0.5)).feasible, (await run(0.1)).feasible]).toEqual([true, false]);
  });

  test('a run that stays infeasible names what is violated', async () => {
    const { warnings } = await minimize(simulate, {
      ...options,
      constraints: { area: { min: 30 } },
    });
    expect(warnings[0]).toContain('area is 25, but must be at least 30');
  });

  test.each([
    [
      { goal: 'cots' },
      'goal: the objective returned no number named "cots". Did you mean "cost"? Allowed: cost, area, ratio.',
    ],
    [{ goal: 'note' }, 'no number named "note"'],
    [{ goal: 'toString' }, 'no number named "toString"'],
    [{ goal: undefined }, 'unless goal names one of its outputs. Its outputs: cost, area, ratio.'],
    [
      { constraints: { aera: { min: 2 } } },
      'constraints: the objective returned no number named "aera"',
    ],
  ])('%j is an error at the first answer, which the journal keeps', async (wrong, message) => {
    const objective = recorded(() => 0);
    const counted = (x) => (objective([]), simulate(x));
    const journal = join(folderWith(), 'run.jsonl');
    const error = await minimize(counted, { ...options, journal, ...wrong }).catch(
      (error) => error,
    );
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toContain(message);
    expect(objective.calls).toHaveLength(1);
    const { evaluations } = await minimize(counted, { ...options, journal, maxEvaluations: 40 });
    expect([evaluations, objective.calls.length]).toEqual([40, 40]);
  });

  test.each([
    [[() => 0], 'Functions go into inequalities'],
    [{ area: 2 }, 'must have min, max or both'],
    [{ area: {} }, 'received none of them'],
    [{ area: { mim: 2 } }, 'Did you mean "min"?'],
    [{ area: { min: '2' } }, 'min must be a finite number; received "2"'],
    [{ area: { min: 2, max: 1 } }, 'min, 2, is above max, 1'],
    [{ area: { min: 2, equals: 1 } }, 'received min and equals'],
    [{ area: { equals: 1, tolerance: -1 } }, 'at least 0'],
  ])('the constraints %j are refused before any evaluation', async (constraints, message) => {
    await expect(minimize(expect.unreachable, { ...options, constraints })).rejects.toThrow(
      message,
    );
  });

  test('threads, a program and a resumed journal give the inline result', async () => {
    const folder = folderWith({
      'problem.mjs': `export default { objective: ${SIMULATE}, ...${JSON.stringify(design)} };`,
      'program.mjs': `import { createInterface } from 'node:readline';
        for await (const line of createInterface(process.stdin)) {
          const [a, b] = JSON.parse(line);
          console.log(JSON.stringify((${SIMULATE})({ a, b })));
        }`,
      'problem.json': JSON.stringify({
        command: ['node', 'program.mjs'],
        persistent: true,
        ...design,
      }),
    });
    const terms = {
      seed: 1,
      maxEvaluations: 300,
      parallelism: 2,
      optimizer: 'PGlobal',
      cache: false,
    };
    const inline = timeless(await minimize(simulate, { ...design, ...terms }));
    for (const name of ['problem.mjs', 'problem.json']) {
      const [module, journal] = [join(folder, name), join(folder, `${name}.jsonl`)];
      expect(timeless(await minimize({ module }, { ...terms, threads: 2, journal }))).toEqual(
        inline,
      );
      const written = readFileSync(journal, 'utf8');
      expect(timeless(await minimize({ module }, { ...terms, journal }))).toEqual(inline);
      expect(readFileSync(journal, 'utf8')).toBe(written);
      await expect(minimize({ module }, { journal, cache: false, goal: 'area' })).rejects.toThrow(
        'goal was "cost" and is now "area"',
      );
    }
    const { stdout } = await cli(['run', 'problem.mjs', '--seed', '1'], folder);
    expect(stdout).toMatch(/constraints\n +area +2 +at least 2 +active\n/);
  });
});

describe('lists in an answer', () => {
  const bounds = cube(2);

  test('residuals are summed, also from an array that is filled again', async () => {
    const residuals = new Float64Array(3);
    const objective = ([a, b]) => (residuals.set([a - 1, b - 2, 3]), { residuals });
    const { x, value } = await minimize(objective, { bounds, seed: 1, maxEvaluations: 200 });
    expect([...x, value]).toEqual([1, 2, 9].map((number) => expect.closeTo(number, 5)));
  });

  test.each(['Auto', 'PGlobal', 'Glods'])(
    '%s finds constraints that come with the answers',
    async (optimizer) => {
      const objective = ([a, b]) =>
        a === 0
          ? NaN
          : { value: a + b, inequalities: [-1 - b], equalities: [1e-9 * (a * a + b * b - 4)] };
      const result = await minimize(objective, {
        bounds,
        optimizer,
        seed: 1,
        maxEvaluations: 2000,
      });
      expect(result.x).toEqual([expect.closeTo(-Math.sqrt(3), 4), expect.closeTo(-1, 4)]);
      expect(result.constraints).toMatchObject([
        { name: 'inequalities[0]', active: true },
        { name: 'equalities[0]', satisfied: true },
      ]);
    },
  );

  test('they come after the constraint functions', async () => {
    const { constraints } = await minimize(([a]) => ({ value: a, inequalities: [-7] }), {
      bounds,
      inequalities: [() => -5],
      maxEvaluations: 3,
    });
    expect(constraints.map(({ value }) => value)).toEqual([-5, -7]);
  });

  test.each([
    [{ value: 1, inequality: [1] }, 'a list named "inequality"'],
    [{ value: 1, inequalities: 1 }, 'its inequalities as an array'],
    [{ residuals: [1, '2'] }, 'residuals[1]'],
    [{ value: 1, residuals: [2] }, 'sum of squares is 4'],
    [{ value: 1, equalities: Array(10_001).fill(0) }, 'at most 10000'],
  ])('a wrong answer (%#) is an error at once', async (answer, message) => {
    await expect(minimize(() => answer, { bounds })).rejects.toThrow(message);
  });
});

describe('an answer whose shape changes', () => {
  const usual = '{ value: (a - 1) ** 2, size: b, inequalities: [-1] }';
  const odd = [
    ['{ size: b, inequalities: [-1] }', 'has no value'],
    ['{ value: -1, size: b, inequalities: [] }', '0 inequalities, but the first answer had 1'],
    ['-1', '0 inequalities'],
  ];
  const terms = {
    bounds: cube(2),
    start: [0, 0],
    seed: 1,
    maxEvaluations: 200,
    parallelism: 2,
    optimizer: 'PGlobal',
  };

  test.each(odd)('to %s is a failed point with a message', async (answer, message) => {
    const logged = [];
    const logger = { warn: (line) => logged.push(line), info() {}, debug() {} };
    const objective = new Function('[a, b]', `return b > 3 ? ${answer} : ${usual}`);
    const { value, failures, warnings } = await minimize(objective, { ...terms, logger });
    expect(value).toBeGreaterThanOrEqual(0);
    expect(logged).toEqual(Array(failures).fill(expect.stringContaining(message)));
    expect(warnings).toContainEqual(
      expect.stringContaining(`${failures} of the answers had other fields`),
    );
  });

  test('fails on threads too', async () => {
    const source = `export default ([a, b]) => b > 3 ? ${odd[0][0]} : (${usual});`;
    const module = join(folderWith({ 'problem.mjs': source }), 'problem.mjs');
    const threaded = await minimize({ module }, { ...terms, threads: 2 });
    expect(timeless(threaded)).toEqual(timeless(await minimize({ module }, terms)));
    expect(threaded.failures).toBeGreaterThan(0);
  });

  test('only in outputs that nothing needs is no failure, on threads too', async () => {
    const source = `export default ([a, b]) => ({ value: a * a + b * b, ...(b < 1 && { size: a }), ...(b > 3 && { age: 1 }) });`;
    const module = join(folderWith({ 'problem.mjs': source }), 'problem.mjs');
    const threaded = await minimize({ module }, { ...terms, threads: 2 });
    expect(timeless(threaded)).toEqual(timeless(await minimize({ module }, terms)));
    expect([threaded.failures, threaded.outputs]).toEqual([0, { size: 0 }]);
  });

  test('is judged by the answer that was asked for first, not by the quickest', async () => {
    let calls = 0;
    const objective = async ([a]) => {
      if (calls++ === 1) return { value: -1, inequalities: [-1] };
      await new Promise((resolve) => setTimeout(resolve, 3));
      return { value: a * a, size: a };
    };
    const result = await minimize(objective, { ...terms, start: undefined, maxEvaluations: 20 });
    expect([result.failures, result.value >= 0]).toEqual([1, true]);
  });
});

test('the order of evaluations is total, and puts feasible ones first', () => {
  const rank = fc.record({
    objective: fc.constantFrom(-Infinity, -1, 0, 2, Infinity, NaN),
    violation: fc.constantFrom(0, 1, 3, Infinity),
  });
  fc.assert(
    fc.property(rank, rank, (a, b) => {
      expect(compareEvaluations(a, b) + compareEvaluations(b, a)).toBe(0);
      if (isFeasible(a) && !isFeasible(b)) expect(compareEvaluations(a, b)).toBe(-1);
    }),
  );
});
