// Mlsl beside the paper's tables, by name alone, and at growing budgets.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bookProblem, type TestProblem } from '@globalts/problems';
import { minimize, type ModuleConfig } from 'globalts';
import { PAPER_PROBLEMS, PAPER_RESULTS } from './support/mlsl-results';
import { mean, median, printTable, seeds } from './support/report';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: 'string', default: '200' },
    // Defaults were tuned on the seeds from 1001 on.
    'first-seed': { type: 'string', default: '1' },
    tolerance: { type: 'string', default: '1e-4' },
  },
});

/** The share of runs that end within 0.01 % of the global minimum, and their mean cost. */
async function measure({ objective, bounds, minimum }: TestProblem, optimizer: ModuleConfig) {
  const results = [];
  for (const seed of seeds(Number(flags.seeds), Number(flags['first-seed']))) {
    results.push(await minimize(objective, { bounds, seed, optimizer }));
  }
  return {
    success: mean(results.map(({ value }) => Number(value - minimum <= 1e-4 * Math.abs(minimum)))),
    evaluations: mean(results.map(({ evaluations }) => evaluations)),
    minima: mean(results.map(({ minima }) => minima.length)),
  };
}

const withSum = (row: number[]) => [...row, row.reduce((sum, cell) => sum + cell)];

async function paper(): Promise<void> {
  const reliability = [];
  const cost = [];
  for (const { drawn, kept, successes, evaluations } of PAPER_RESULTS) {
    const ours = [];
    for (const problem of PAPER_PROBLEMS) {
      ours.push(
        await measure(problem, {
          module: 'Mlsl',
          newSampleSize: drawn,
          sampleReducingFactor: kept / drawn,
          subregions: 8,
          clusterizer: { module: 'MultiLevelLinkage', sigma: 4 },
          localOptimizer: { module: 'Bfgs', relativeConvergence: Number(flags.tolerance) },
        }),
      );
    }
    const setting = `${drawn}, ${kept}`;
    const found = withSum(ours.map(({ success }) => 10 * success));
    const spent = withSum(ours.map((row) => row.evaluations));
    reliability.push([
      setting,
      ...withSum(successes).map((theirs, i) => `${found[i].toFixed(1)} (${theirs})`),
    ]);
    cost.push([
      setting,
      ...withSum(evaluations).map(
        (theirs, i) => `${spent[i].toFixed(0)} (${theirs}) ${(spent[i] / theirs).toFixed(2)}`,
      ),
    ]);
  }
  const header = ['drawn, kept', ...PAPER_PROBLEMS.map(({ name }) => name), 'sum'];
  console.log('Successes in 10 runs: ours (Table 5.2)\n');
  printTable(header, reliability);
  console.log('Evaluations: ours (Table 5.3) ratio\n');
  printTable(header, cost);
}

async function defaults(): Promise<void> {
  const rows = [];
  for (const problem of PAPER_PROBLEMS) {
    const { success, evaluations, minima } = await measure(problem, 'Mlsl');
    rows.push([
      problem.name,
      (100 * success).toFixed(0),
      evaluations.toFixed(0),
      minima.toFixed(1),
    ]);
  }
  printTable(['by name alone', 'success %', 'evaluations', 'minima'], rows);
}

interface Cost {
  milliseconds: number;
  heapMegabytes: number;
  processMegabytes: number;
}

/** In a process of its own, where no earlier run can linger on the heap. */
function costOf(problem: string, budget: number, seed: number): Cost {
  const script = fileURLToPath(new URL('objectives/mlsl-cost.js', import.meta.url));
  const command = ['--expose-gc', script, problem, `${budget}`, `${seed}`];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' })) as Cost;
}

function scaling(): void {
  const rows = [];
  for (const name of ['Shubert', 'Rastrigin', 'Hartman-6', 'Griewank-20']) {
    const problem = bookProblem(name);
    const rounds = seeds(3).map((seed) =>
      [50_000, 500_000].map((budget) => costOf(name, budget, seed)),
    );
    const cells = (['milliseconds', 'processMegabytes', 'heapMegabytes'] as const).flatMap(
      (unit) => {
        const [small, large] = [0, 1].map((size) =>
          median(rounds.map((round) => round[size][unit])),
        );
        return [`${small.toFixed(1)} → ${large.toFixed(1)}`, (large / small).toFixed(1)];
      },
    );
    rows.push([name, problem.bounds.length, ...cells]);
  }
  printTable(
    [
      '50,000 → 500,000 evaluations',
      'n',
      'CPU ms',
      'ratio',
      'process MB',
      'ratio',
      'live heap MB',
      'ratio',
    ],
    rows,
  );
}

for (const [name, part] of Object.entries({ paper, defaults, scaling })) {
  if (positionals.length === 0 || positionals.includes(name)) await part();
}
