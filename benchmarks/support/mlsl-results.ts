// Tables 5.2 and 5.3 of Byrd, Dert, Rinnooy Kan and Schnabel, Concurrent Stochastic Methods for
// Global Optimization: successes in 10 runs and mean evaluations, with σ = 4 and 8 subregions.
import { bookProblem, type TestProblem } from '@globalts/problems';

export const PAPER_PROBLEMS: readonly TestProblem[] = [
  bookProblem('GoldsteinPrice'),
  {
    ...bookProblem('Branin'),
    bounds: [
      [-5, 10],
      [0, 15],
    ],
  },
  ...['Hartman-3', 'Hartman-6', 'Shekel-5', 'Shekel-7', 'Shekel-10'].map((name) =>
    bookProblem(name),
  ),
];

export const PAPER_RESULTS = [
  {
    drawn: 200,
    kept: 200,
    successes: [10, 10, 10, 10, 8, 6, 6],
    evaluations: [412, 306, 380, 1522, 487, 469, 447],
  },
  {
    drawn: 1000,
    kept: 1000,
    successes: [10, 10, 10, 10, 10, 7, 7],
    evaluations: [1420, 1150, 1213, 3104, 1395, 1346, 1375],
  },
  {
    drawn: 200,
    kept: 100,
    successes: [10, 10, 10, 10, 8, 6, 6],
    evaluations: [376, 261, 307, 658, 327, 330, 327],
  },
  {
    drawn: 1000,
    kept: 100,
    successes: [10, 10, 10, 10, 10, 7, 7],
    evaluations: [1112, 1064, 1161, 1972, 1177, 1203, 1884],
  },
];
