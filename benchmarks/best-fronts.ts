// Writes the table of best known fronts for the suite with several goals. It takes about ten minutes.
import { writeFile } from 'node:fs/promises';
import { extentOf, Front, type Objectives } from '@globalts/core';
import { goalProblems, scaledHypervolume, type KnownFront } from '@globalts/problems';
import { goalsReached } from './support/goal-runs';

// This code runs from the bundle in benchmarks/dist.
const TABLE = new URL('../../packages/problems/src/goals/best-known.ts', import.meta.url);
const RUNS = { Auto: 2000, SmsEmoa: 3000, PGlobal: 3000 };
/** So many known points are a dense sample of the true front. */
const DENSE = 1000;

/** Without this, a difference in the last digit would put a poor point on the front, far beyond its end. */
const tidy = (value: number) => (Math.abs(value) < 1e-12 ? 0 : Number(value.toPrecision(12)));
const short = (value: number) => Number(value.toPrecision(8));

const table: Record<string, KnownFront> = {};
for (const problem of goalProblems(1)) {
  const front = new Front<{ objectives: Objectives }>(Infinity);
  const add = (goals: number[]) => front.add({ objectives: goals.map(tidy) });
  const known = problem.knownGoals?.() ?? [];
  known.forEach(add);
  for (const [optimizer, budget] of known.length < DENSE ? Object.entries(RUNS) : [])
    (await goalsReached(problem, budget, 100, optimizer)).forEach(add);
  const points = front.members.map(({ objectives }) => objectives);
  const { lowest, highest } = extentOf(points);
  const scale = { ideal: lowest.map(short), nadir: highest.map(short) };
  table[problem.name] = { ...scale, hypervolume: short(scaledHypervolume(points, scale)) };
  console.log(problem.name, points.length, JSON.stringify(table[problem.name]));
}
const rows = Object.entries(table).map(
  ([name, known]) =>
    `  '${name}': ${JSON.stringify(known)
      .replace(/"(\w+)":/g, ' $1: ')
      .replace('}', ' }')},\n`,
);
await writeFile(
  TABLE,
  `// Written by \`pnpm bench best-fronts\`, from the true fronts where those are known and else from long runs.
import type { KnownFront } from './suite';

// prettier-ignore
export const BEST_KNOWN: Readonly<Record<string, KnownFront>> = {\n${rows.join('')}};\n`,
);
