// Global on the 63 problems with the settings of section 2.3.1, beside the book's results.
import { parseArgs } from 'node:util';
import { bookProblems, type TestProblem } from '@globalts/problems';
import { minimize } from 'globalts';
import { BOOK_COLUMNS, BOOK_RESULTS } from './support/book-results';
import { mean, median, printTable, seeds } from './support/report';

const { values: flags } = parseArgs({
  options: {
    local: { type: 'string', default: 'NUnirandi' },
    seeds: { type: 'string', default: '20' },
    // Defaults were tuned on the seeds from 1001 on.
    'first-seed': { type: 'string', default: '1' },
    only: { type: 'string', default: '' },
  },
});

async function evaluationsToSolve(
  { objective, bounds, minimum }: TestProblem,
  seed: number,
): Promise<number | undefined> {
  const { stopReason, evaluations } = await minimize(objective, {
    bounds,
    seed,
    maxEvaluations: 20_000 * bounds.length,
    target: minimum + 1e-8,
    optimizer: {
      module: 'Global',
      newSampleSize: 50,
      sampleReducingFactor: 2 / 50,
      localOptimizer: {
        module: flags.local,
        relativeConvergence: 1e-15,
        maxFunctionEvaluations: 10_000 * bounds.length,
      },
    },
  });
  return stopReason === 'target' ? evaluations : undefined;
}

const runs = new Map<string, (number | undefined)[]>();
for (const seed of seeds(Number(flags.seeds), Number(flags['first-seed']))) {
  for (const problem of bookProblems(seed).filter(({ name }) =>
    new RegExp(flags.only).test(name),
  )) {
    runs.set(problem.name, [
      ...(runs.get(problem.name) ?? []),
      await evaluationsToSolve(problem, seed),
    ]);
  }
}

const column = BOOK_COLUMNS.indexOf(flags.local);
const rows = [...runs].map(([name, outcomes]) => {
  const solved = outcomes.filter((evaluations) => evaluations !== undefined);
  const [bookEvaluations, bookSuccess] =
    column < 0 ? [0, NaN] : BOOK_RESULTS[name].slice(2 * column);
  const evaluations = mean(solved);
  return {
    name,
    evaluations,
    bookEvaluations,
    ratio: evaluations / bookEvaluations,
    success: (100 * solved.length) / outcomes.length,
    bookSuccess,
  };
});

const show = (number: number, digits = 0) =>
  Number.isFinite(number) ? number.toFixed(digits) : '–';
printTable(
  ['problem', 'evaluations', 'book', 'ratio', 'success %', 'book'],
  rows.map((row) => [
    row.name,
    show(row.evaluations),
    show(row.bookEvaluations || NaN),
    show(row.ratio, 2),
    show(row.success),
    show(row.bookSuccess),
  ]),
);
console.log(
  `${flags.local}: mean success ${show(mean(rows.map((row) => row.success)), 1)} %`,
  `(book: ${show(mean(rows.map((row) => row.bookSuccess)), 1)} %),`,
  `median ratio of evaluations ${show(median(rows.map((row) => row.ratio).filter(Number.isFinite)), 2)}`,
);
