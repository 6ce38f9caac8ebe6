import { SUITES, type BenchProblem } from '@globalts/bench';
import { APPLIED_SUITES } from './applied/suites';
import { HARD_SUITES } from './hard-suites';

/** One line of the scorecard: a suite under one budget. */
export interface Row {
  readonly suite: string;
  /** Evaluations for each variable, or with `workers` rounds. 0 is each problem's own. */
  readonly budget: number;
  /** Each has an instance of the problems to itself. */
  readonly seeds: number;
  readonly dimensions?: readonly number[];
  readonly optimizer?: string;
  readonly workers?: number;
  readonly uneven?: boolean;
  readonly unordered?: boolean;
  /** The only group of its problems that is run. */
  readonly half?: 'tuning' | 'held-out';
}

const parallel = { suite: 'bbob', dimensions: [5, 10] };

const APPLIED: readonly Row[] = [
  { suite: 'trajectories', budget: 1000, seeds: 12 },
  { suite: 'landscapes', budget: 1000, seeds: 6 },
  { suite: 'plants', budget: 100, seeds: 6 },
  { suite: 'plants', budget: 500, seeds: 3 },
  { suite: 'many-variables', budget: 4, seeds: 10 },
  { suite: 'many-variables', budget: 20, seeds: 5 },
  { suite: 'rings', budget: 400, seeds: 6 },
  { suite: 'jumping-limits', budget: 400, seeds: 8 },
  { suite: 'whole-valleys', budget: 100, seeds: 8 },
];

/** The seeds are such that two builds take about ten minutes on two cores. */
export const ROWS: readonly Row[] = [
  { suite: 'bbob', budget: 10, seeds: 3, dimensions: [2, 3, 5] },
  { suite: 'bbob', budget: 100, seeds: 10 },
  { suite: 'bbob', budget: 1000, seeds: 5 },
  { suite: 'bbob', budget: 100, seeds: 4, dimensions: [20] },
  { suite: 'bbob', budget: 1000, seeds: 2, dimensions: [20] },
  { suite: 'bbob-faces', budget: 100, seeds: 4 },
  { suite: 'bbob-permuted', budget: 100, seeds: 4 },
  { suite: 'bbob-integers', budget: 100, seeds: 4 },
  { suite: 'bbob-integers', budget: 1000, seeds: 2 },
  { suite: 'book', budget: 100, seeds: 2 },
  { suite: 'book-shifted', budget: 100, seeds: 3 },
  { suite: 'book-shifted', budget: 1000, seeds: 3 },
  { suite: 'noisy', budget: 100, seeds: 3 },
  { suite: 'noisy', budget: 1000, seeds: 2 },
  { suite: 'constrained', budget: 20, seeds: 5 },
  { suite: 'constrained', budget: 200, seeds: 3 },
  { suite: 'awkward-designs', budget: 300, seeds: 10 },
  { suite: 'mixed-designs', budget: 50, seeds: 12 },
  { suite: 'fees', budget: 400, seeds: 25 },
  { suite: 'bbob-limited', budget: 300, seeds: 3 },
  { suite: 'fits', budget: 20, seeds: 8 },
  { suite: 'fits', budget: 200, seeds: 5 },
  { suite: 'rough', budget: 10, seeds: 3 },
  { suite: 'rough', budget: 25, seeds: 2 },
  { suite: 'basins', budget: 10, seeds: 3 },
  { suite: 'basins', budget: 25, seeds: 2 },
  { suite: 'catalogue', budget: 42, seeds: 10 },
  { ...parallel, budget: 100, seeds: 4, workers: 8 },
  { ...parallel, budget: 30, seeds: 3, workers: 64 },
  { ...parallel, budget: 100, seeds: 2, workers: 64 },
  { ...parallel, budget: 100, seeds: 3, workers: 8, unordered: true },
  { ...parallel, budget: 100, seeds: 3, workers: 8, uneven: true },
  { ...parallel, budget: 100, seeds: 3, workers: 8, uneven: true, unordered: true },
  { suite: 'constrained', budget: 30, seeds: 2, workers: 8 },
  { suite: 'niching', budget: 5000, seeds: 6, optimizer: 'Niching' },
  { suite: 'niching', budget: 400, seeds: 2, optimizer: 'Niching', workers: 16 },
  ...APPLIED.flatMap((row) => (['tuning', 'held-out'] as const).map((half) => ({ ...row, half }))),
];

export function labelOf(row: Row): string {
  const { suite, budget, dimensions, optimizer, workers, uneven, unordered, half } = row;
  const parts = [
    suite,
    workers ? `${workers} × ${budget} rounds` : `${budget}·n`,
    !workers && dimensions && `n = ${dimensions.join('/')}`,
    uneven && 'uneven',
    unordered && 'unordered',
    optimizer,
    half,
  ];
  return parts.filter(Boolean).join(', ');
}

const OWN_SUITES: typeof HARD_SUITES = { ...HARD_SUITES, ...APPLIED_SUITES };

export function problemsOf({ suite, dimensions, half }: Row, seed: number): BenchProblem[] {
  const all = SUITES.get(suite)?.problems(seed, dimensions) ?? OWN_SUITES[suite](seed);
  return all.filter(({ label }) => !half || label.group === half);
}
