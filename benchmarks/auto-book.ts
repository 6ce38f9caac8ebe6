// Auto on shifted copies of the book's 63 problems, with its budget and its measure of success.
import { bookProblems, shifted } from '@globalts/problems';
import { minimize } from 'globalts';
import { BOOK_COLUMNS, BOOK_RESULTS } from './support/book-results';
import { mean, printTable, seeds } from './support/report';

const SEEDS = Number(process.argv[2] ?? 10);

const costs = new Map(bookProblems().map(({ name }) => [name, [] as number[]]));
for (const seed of seeds(SEEDS)) {
  for (const { name, objective, bounds, minimum } of bookProblems(seed).map((problem) =>
    shifted(problem, seed),
  )) {
    const result = await minimize(objective, {
      bounds,
      seed,
      maxEvaluations: 20_000 * bounds.length,
      target: minimum + 1e-8,
    });
    if (result.stopReason === 'target') costs.get(name)?.push(result.evaluations);
  }
}

const rows = [...costs].map(([name, solved]) => ({
  name,
  success: (100 * solved.length) / SEEDS,
  ratio: mean(solved) / BOOK_RESULTS[name][2 * BOOK_COLUMNS.indexOf('NUnirandi')],
}));
printTable(
  ['not always solved, or no cheaper', 'success %', 'ratio to NUnirandi'],
  rows
    .filter(({ success, ratio }) => success < 100 || ratio >= 1)
    .map(({ name, success, ratio }) => [name, success.toFixed(0), ratio.toFixed(2)]),
);
const geometricMean = Math.exp(
  mean(rows.map(({ ratio }) => Math.log(ratio)).filter(Number.isFinite)),
);
console.log(
  `Mean success ${mean(rows.map(({ success }) => success)).toFixed(1)} %, with ${geometricMean.toFixed(3)} of NUnirandi's evaluations.`,
);
