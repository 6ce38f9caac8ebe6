// The score of `globalts bench` for other libraries' optimizers, on the very same BBOB instances.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { DEFAULT_PRECISION, reportOn, CallCounter, type Report, type Trial } from '@globalts/bench';
import { BBOB_GROUPS, bbobProblem } from '@globalts/problems';
import { mlDirectPeer, nloptJsPeer } from './support/js-peers';
import { pythonPeer, pythonVersions, type Contender } from './support/python-peers';
import { printTable, seeds } from './support/report';

const { values: flags } = parseArgs({
  options: {
    budget: { type: 'string', default: '100' },
    dimensions: { type: 'string', default: '2,5,10' },
    only: { type: 'string', default: '' },
  },
});
const budget = Number(flags.budget);
const INSTANCES = 3;

/** Scores by budget from a separate study of these peers, which did not use our functions. */
const REFERENCE: Partial<Record<string, Partial<Record<number, number>>>> = {
  'SciPy SLSQP': { 100: 0.466, 1000: 0.565 },
  'SciPy dual_annealing': { 100: 0.398, 1000: 0.537 },
  'SciPy direct': { 100: 0.231, 1000: 0.356 },
  'SciPy differential_evolution': { 100: 0.136, 1000: 0.48 },
  'NLopt BOBYQA': { 100: 0.35, 1000: 0.563 },
  'NLopt MLSL with BOBYQA': { 100: 0.322, 1000: 0.529 },
  'NLopt CRS2': { 100: 0.172, 1000: 0.585 },
};

function benchDefault(): Report {
  const cli = fileURLToPath(new URL('cli.js', import.meta.resolve('globalts')));
  const settings = { budget, dimensions: flags.dimensions, instances: INSTANCES, seeds: 1 };
  const args = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const options = { encoding: 'utf8', maxBuffer: Infinity } as const;
  return JSON.parse(
    execFileSync(process.execPath, [cli, 'bench', '--json', ...args], options),
  ) as Report;
}

async function bench(optimizer: string, contender: Contender): Promise<Report> {
  const trials: Trial[] = [];
  for (const [group, numbers] of Object.entries(BBOB_GROUPS))
    for (const number of numbers)
      for (const dimension of flags.dimensions.split(',').map(Number))
        for (const instance of seeds(INSTANCES)) {
          const problem = {
            ...bbobProblem(number, dimension, instance),
            dimension,
            instance,
            group,
          };
          const counter = new CallCounter(budget * dimension, problem);
          const seed = trials.length + 1;
          await contender.play(problem, counter, seed);
          trials.push({ optimizer, problem, seed, budget, ...counter.trace });
        }
  contender.close?.();
  return reportOn(trials, DEFAULT_PRECISION);
}

const versions = pythonVersions();
console.error(versions ?? 'Install python3-scipy and python3-nlopt to include SciPy and NLopt.');

const peers: Record<string, () => Contender | Promise<Contender>> = {
  ...Object.fromEntries(
    Object.keys(versions ? REFERENCE : {}).map((name) => [name, () => pythonPeer(name)]),
  ),
  'nlopt-js BOBYQA': () => nloptJsPeer('LN_BOBYQA'),
  'nlopt-js CRS2': () => nloptJsPeer('GN_CRS2_LM'),
  'ml-direct': mlDirectPeer,
};

const results = [];
for (const name of ['globalts', ...Object.keys(peers)]) {
  if (!new RegExp(flags.only).test(name)) continue;
  const report = name in peers ? await bench(name, await peers[name]()) : benchDefault();
  const [{ slices }] = report.budgets;
  const scores = slices.map(({ optimizers }) => optimizers[0].score.toFixed(3));
  console.error(`${name}: ${scores[0]}`);
  results.push({ name, labels: slices.map(({ label }) => label), scores });
}
printTable(
  [`score at ${budget}·n`, 'reference', ...(results.at(0)?.labels ?? [])],
  results.map(({ name, scores }) => [
    name,
    REFERENCE[name]?.[budget]?.toFixed(3) ?? '–',
    ...scores,
  ]),
);
