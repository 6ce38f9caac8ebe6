// What earlier evaluations save, and what a suggestion and a call of a study cost in time.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bbobProblem, functions } from '@globalts/problems';
import { minimize, openStudy } from 'globalts';
import { mean, median, printTable, secondsFor, seeds } from './support/report';

const CLI = fileURLToPath(new URL('cli.js', import.meta.resolve('globalts')));
const cube = (n: number, reach: number) =>
  Array.from({ length: n }, () => [-reach, reach] as const);

/** On BBOB's smooth functions with one basin, after 50 evaluations in a box half as wide. */
async function warmStart(): Promise<void> {
  const rows = [];
  for (const n of [2, 3, 5]) {
    const ratios = [];
    for (const number of [1, 2, 5, 6, 8, 9, 10, 11, 12, 14])
      for (const seed of seeds(5)) {
        const { objective, bounds, minimum } = bbobProblem(number, n, seed);
        const known: { x: number[]; value: number }[] = [];
        const noting = (x: number[]) => known[known.push({ x, value: objective(x) }) - 1].value;
        await minimize(noting, { bounds: cube(n, 2.5), seed, maxEvaluations: 50 });
        const options = { bounds, seed, maxEvaluations: 500 * n, target: minimum + 0.01 };
        const [cold, warm] = [
          await minimize(objective, options),
          await minimize(objective, { ...options, known }),
        ];
        ratios.push(Math.log((warm.evaluations + 1) / (cold.evaluations + 1)));
      }
    rows.push([n, Math.exp(mean(ratios)).toFixed(2)]);
  }
  printTable(['n', 'new evaluations to 0.01, as a share of those from nothing'], rows);
}

async function suggestion(): Promise<void> {
  const times: number[] = [];
  const timed = (x: number[]) => (times.push(performance.now()), functions.levy(x));
  await minimize(timed, {
    bounds: cube(10, 6),
    optimizer: 'Bayesian',
    seed: 1,
    maxEvaluations: 205,
  });
  const gaps = times.slice(-15).map((time, k) => time - times[times.length - 16 + k]);
  printTable(
    ['Bayesian at 200 points in 10 variables: median ms', 'most'],
    [[median(gaps), Math.max(...gaps)].map((ms) => ms.toFixed(0))],
  );
}

async function study(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'globalts-'));
  const bounds = cube(5, 4);
  writeFileSync(join(folder, 'p.json'), JSON.stringify({ bounds }));
  const timeOf = (...args: string[]) =>
    secondsFor(() => execFileSync(process.execPath, [CLI, ...args], { cwd: folder }));
  const rows = [['globalts --version', (await timeOf('--version')).toFixed(2), '']];
  for (const optimizer of ['Auto', 'Bayesian', 'Direct']) {
    const journal = join(folder, optimizer);
    const opened = await openStudy({ bounds, optimizer, journal, seed: 1, maxEvaluations: 2000 });
    for (let k = 0, trial; k < 1000 && (trial = await opened.ask()); k++)
      opened.tell(trial.id, functions.levy(trial.x));
    await opened.close();
    const times = [
      await timeOf('ask', 'p.json', '--journal', journal),
      await timeOf('tell', 'p.json', '--journal', journal, '1001', '5'),
    ];
    rows.push([optimizer, ...times.map((time) => time.toFixed(2))]);
  }
  rmSync(folder, { recursive: true });
  printTable(['after 1,000 trials', 'ask, s', 'tell, s'], rows);
}

for (const part of [warmStart, suggestion, study]) await part();
