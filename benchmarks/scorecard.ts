// Every suite on this build and on an earlier one, with the same instances and seeds.
// It exits with 1 if this build is clearly worse in a row.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { Tinypool } from 'tinypool';
import { labelOf, problemsOf, ROWS, type Row } from './scorecard/rows';
import { CACHE, distOf, LAST_RELEASE, ROOT } from './support/builds';
import { mean, printTable, seeds } from './support/report';

/** With thirty rows, a difference of two standard errors turns up by chance in most runs. */
const CLEAR = 3;

const { values: flags } = parseArgs({
  options: {
    // Each of these two is a commit, or the folder of a built checkout.
    against: { type: 'string', default: LAST_RELEASE },
    build: { type: 'string', default: ROOT },
    only: { type: 'string', default: '' },
    'first-seed': { type: 'string', default: '1' },
    repeat: { type: 'string', default: '1' },
    details: { type: 'boolean', default: false },
  },
});

function hashOf(folder: string, names: RegExp): string {
  const hash = createHash('sha256');
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort())
    if (names.test(file)) hash.update(readFileSync(join(folder, file)));
  return hash.digest('hex');
}

const suites = ['packages/problems/src', 'packages/bench/src', 'benchmarks/scorecard'].map(
  (folder) => hashOf(join(ROOT, folder), /(?<!\.test|rows)\.ts$/),
);
const pool = new Tinypool({
  filename: new URL('scorecard/worker.js', import.meta.url).href,
  maxThreads: availableParallelism(),
});
mkdirSync(join(CACHE, 'scores'), { recursive: true });

/** Scores repeat exactly, so they are kept for as long as the build and the suites stay the same. */
function scorerOf(dist: string): (row: Row) => Promise<number[]> {
  const [entry, code] = [pathToFileURL(join(dist, 'index.js')).href, hashOf(dist, /\.js$/)];
  const scoresOf = async (row: Row, seed: number) => {
    const key = JSON.stringify([code, suites, { ...row, seeds: seed }]);
    const file = join(CACHE, 'scores', createHash('sha256').update(key).digest('hex'));
    if (!existsSync(file))
      writeFileSync(file, JSON.stringify(await pool.run({ entry, row, seed })));
    return JSON.parse(readFileSync(file, 'utf8')) as number[];
  };
  return async (row) => {
    const all = seeds(Math.ceil(row.seeds * Number(flags.repeat)), Number(flags['first-seed']));
    return (await Promise.all(all.map((seed) => scoresOf(row, seed)))).flat();
  };
}

/** The mean difference of paired trials, and its standard error. */
function compare(before: readonly number[], now: readonly number[]) {
  const differences = now.map((score, k) => score - before[k]);
  const difference = mean(differences);
  const variance = mean(differences.map((each) => (each - difference) ** 2));
  return { difference, error: Math.sqrt(variance / (differences.length - 1)) };
}

function cellsOf({ difference, error }: ReturnType<typeof compare>): string[] {
  const verdict = difference > 0 ? 'better' : 'WORSE';
  return [
    `${difference < 0 ? '' : '+'}${difference.toFixed(3)} ± ${error.toFixed(3)}`,
    Math.abs(difference) > CLEAR * error ? verdict : '',
  ];
}

/** A line for each problem of a row. Its dimensions are pooled. */
function detailsOf(row: Row, before: readonly number[], now: readonly number[]) {
  const names = problemsOf(row, 1).map(({ label }) => label.name);
  return [...new Set(names)].map((name) => {
    const [old, own] = [before, now].map((all) =>
      all.filter((_, k) => names[k % names.length] === name),
    );
    const means = [old, own].map((scores) => mean(scores).toFixed(3));
    return [`· ${name}`, own.length, ...means, ...cellsOf(compare(old, own))];
  });
}

const [scoreBefore, scoreNow] = [flags.against, flags.build].map(distOf).map(scorerOf);
const rows = ROWS.filter((row) => new RegExp(flags.only).test(labelOf(row)));
const results = await Promise.all(
  rows.map(async (row) => {
    // An older release refuses some kinds of problem.
    const [before, now] = await Promise.all([scoreBefore(row).catch(String), scoreNow(row)]);
    console.error(`${labelOf(row)}: ${typeof before === 'string' ? before : 'done'}`);
    return { row, before, now, change: typeof before === 'object' && compare(before, now) };
  }),
);
await pool.destroy();

const changes = results.flatMap(({ change }) => change || []);
const overall = {
  difference: mean(changes.map(({ difference }) => difference)),
  error: Math.hypot(...changes.map(({ error }) => error)) / changes.length,
};
printTable(
  ['suite', 'trials', flags.against, 'this build', 'difference ± standard error', ''],
  [
    ...results.flatMap(({ row, before, now, change }) => [
      [
        labelOf(row),
        now.length,
        typeof before === 'string' ? '–' : mean(before).toFixed(3),
        mean(now).toFixed(3),
        ...(change ? cellsOf(change) : ['', '']),
      ],
      ...(flags.details && typeof before === 'object' ? detailsOf(row, before, now) : []),
    ]),
    ['mean of the rows', '', '', '', ...cellsOf(overall)],
  ],
);
if ([...changes, overall].some(({ difference, error }) => difference < -CLEAR * error))
  process.exitCode = 1;
