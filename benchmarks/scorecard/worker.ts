import { DEFAULT_PRECISION, reportOn, runTrial } from '@globalts/bench';
import type { minimize } from 'globalts';
import { problemsOf, type Row } from './rows';

export interface Task {
  /** The URL of a build's entry. */
  readonly entry: string;
  readonly row: Row;
  readonly seed: number;
}

/** The score on each problem. The problems and the counting are this checkout's, whichever build runs. */
export default async function score({ entry, row, seed }: Task): Promise<number[]> {
  const build = (await import(entry)) as { minimize: typeof minimize };
  const terms = { ...row, optimizer: row.optimizer, seed, precision: DEFAULT_PRECISION };
  const scores = [];
  for (const problem of problemsOf(row, seed)) {
    const trace = await runTrial(problem, terms, undefined, build.minimize);
    const trial = { ...trace, optimizer: '', problem: problem.label, seed, budget: row.budget };
    scores.push(reportOn([trial], DEFAULT_PRECISION).budgets[0].slices[0].optimizers[0].score);
  }
  return scores;
}
