import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { SimulatedClock } from '../../../packages/bench/src/simulated-clock';
import { functions } from '../../../packages/problems/src';
import { cli, folderWith, linesOf } from '../../../test/support/files';
import { cube, recorded } from '../../../test/support/objectives';

const solve = (objective, namelist, options = {}) =>
  minimize(objective, { optimizer: join(folderWith({ 'a.nml': namelist }), 'a.nml'), ...options });
const square = (lower, upper) => `&PROBLEM N=2 LB=2*${lower} UB=2*${upper} /`;

test("it gives the program's own result on Rosenbrock's function", async () => {
  const result = await solve(
    functions.rosenbrock,
    '&PROBLEM N=4 LB=4*-2.048 UB=4*2.048 / &OPTPARM diam_lim=1.0E-5 /',
  );
  expect(result).toMatchObject({ evaluations: 8629, stopReason: 'minDiameter' });
  expect(result.value.toExponential(7)).toBe('4.8182083e-8');
  expect(result.diameter).toBeLessThanOrEqual(1e-5);
  expect(Math.hypot(...result.bestBoxes[0].sides) / result.diameter).toBeCloseTo(1, 9);
});

test('the result has the iterations, and the sides in the units of the variables', async () => {
  const result = await minimize(([x, , y]) => x + 10 * y, {
    bounds: [
      [0, 9],
      [4, 4],
      [0, 3],
    ],
    optimizer: { module: 'Direct', maxIterations: 1, bestBoxes: 2, minSeparation: 0.1 },
  });
  // The first cut is across y, since that gives the lowest neighbour.
  expect(result).toMatchObject({ iterations: 1, diameter: expect.closeTo(Math.hypot(9, 1), 9) });
  expect(
    result.bestBoxes.map(({ x, sides }) => [...x, ...sides].map((t) => +t.toFixed(9))),
  ).toEqual([
    [4.5, 4, 0.5, 9, 0, 1],
    [1.5, 4, 1.5, 3, 0, 1],
  ]);
});

test.each([
  [3.9, 2],
  [4.1, 1],
])('with weight=4, wells 2 apart and min_sep=%f are %i', async (separation, count) => {
  const wells = ([x, y]) => 100 * (x * x - 1) ** 2 + 100 * y * y;
  const settings = `&OPTPARM iter_lim=30 n_optbox=2 weight=4,1 min_sep=${separation} /`;
  const { bestBoxes } = await solve(wells, square(-1.5, 1.6) + settings);
  expect(bestBoxes.filter(({ value }) => value < 0.05)).toHaveLength(count);
});

test('it stops when the best box reaches round-off', async () => {
  const cone = ([x, y]) => Math.abs(x - 0.3) + Math.abs(y - 0.7);
  const result = await solve(cone, `${square(0, 1)} &OPTPARM eval_lim=100000 /`);
  expect(result.stopReason).toBe('roundOff');
  expect(result.diameter).toBeLessThan(1e-14);
});

test('chkpt_start saves, and resumes under another iter_lim and n_optbox', async () => {
  const folder = folderWith({
    'p.mjs': `import { appendFileSync } from 'node:fs';
      export default ([x, y]) => (appendFileSync('calls', '.\\n'), Math.cos(x) + y * y);`,
  });
  const run = (settings, start) => {
    const namelist = `${square(-4, 5)} &OPTPARM ${settings} / &CHKPTOP chkpt_start=${start} /`;
    writeFileSync(join(folder, 'a.nml'), namelist);
    return cli('run p.mjs -o a.nml --json'.split(' '), folder);
  };
  expect((await run('iter_lim=5', 2)).stderr).toContain('there is no such file');
  await run('iter_lim=5', 1);
  expect(existsSync(join(folder, 'vtdirchkpt.jsonl'))).toBe(true);
  expect((await run('iter_lim=5', 1)).stderr).toContain('that file exists');
  const result = JSON.parse((await run('iter_lim=12 n_optbox=2 min_sep=3', 2)).stdout);
  expect(result).toMatchObject({
    iterations: 12,
    evaluations: linesOf(join(folder, 'calls')).length,
  });
  expect(result.bestBoxes).toHaveLength(2);
});

test.each([
  [{ module: 'Global', patience: 1 }, { patience: 3 }],
  [
    { module: 'Mlsl', maxNumberOfIterations: 2 },
    { stopRule: 'none', maxNumberOfIterations: 4 },
  ],
  [
    { module: 'Direct', minDiameter: 1e-2 },
    { minDiameter: 1e-4, minImprovement: 1e-12 },
  ],
  [{ module: 'Auto', patience: 50 }, { patience: 400 }],
])('a journal of %j resumes under %j', async (optimizer, change) => {
  const objective = recorded(functions.branin);
  const options = { bounds: cube(2, 0, 10), seed: 1, journal: join(folderWith(), 'j') };
  const first = await minimize(objective, { ...options, optimizer });
  const second = await minimize(objective, { ...options, optimizer: { ...optimizer, ...change } });
  expect(second.evaluations).toBeGreaterThan(first.evaluations);
  expect(second.evaluations).toBe(objective.calls.length);
});

test.each(['rastrigin', 'rosenbrock', 'levy'])(
  'speculation divides the same boxes of %s in fewer rounds',
  async (name) => {
    const runs = [];
    for (const speculative of [false, true]) {
      const clock = new SimulatedClock(64);
      const objective = recorded(functions[name]);
      const result = await minimize((x) => clock.wait(1).then(() => objective(x)), {
        bounds: cube(3, -4, 6.3),
        optimizer: { module: 'Direct', maxIterations: 60, speculative },
        parallelism: 64,
      });
      runs.push({ rounds: clock.now, points: objective.calls.map(({ x }) => x.join()), result });
    }
    const [plain, ahead] = runs;
    const seen = new Set(ahead.points);
    expect(plain.points.filter((point) => !seen.has(point))).toEqual([]);
    expect(ahead.result.diameter).toBe(plain.result.diameter);
    expect(ahead.rounds / plain.rounds).toBeLessThanOrEqual(0.8);
  },
);
