// The default and Python's peers on the held-out half of the suite with several goals. The argument
// chooses among them by a pattern. The peers take long, so their evaluations are kept between runs.
import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { goalProblems, hypervolumeGap, type GoalProblem } from '@globalts/problems';
import { goalsReached } from './support/goal-runs';
import { startPeer, type LinePeer } from './support/line-peer';
import { mean, printTable, seeds } from './support/report';

const CACHE = new URL('goal-peers/', import.meta.url);
/** Evaluations for each variable, and the size of the peers' populations. */
const BUDGETS = [
  [20, 20],
  [100, 40],
  [1000, 100],
];
/** The largest budget of each, and its number of seeds. */
const PEERS = { 'NSGA-II': [1000, 3], 'SMS-EMOA': [1000, 3], TPE: [100, 3], GP: [20, 1] };
const OURS = { Auto: [1000, 3], Glods: [1000, 3], SmsEmoa: [1000, 3], PGlobal: [1000, 3] };

async function goalsOfPeer(
  peer: LinePeer,
  { bounds, evaluate }: GoalProblem,
  [budget, population]: number[],
  seed: number,
): Promise<number[][]> {
  const { goals, inequalities = [] } = evaluate(bounds.map(([min]) => min));
  peer.send([bounds, goals.length, inequalities.length, population, seed]);
  const all = [];
  while (all.length < budget * bounds.length) {
    const answers = ((await peer.receive()) as number[][]).map(evaluate);
    all.push(...answers);
    peer.send(all.length < budget * bounds.length ? answers : null);
  }
  return all
    .slice(0, budget * bounds.length)
    .filter(({ inequalities = [] }) => inequalities.every((level) => level <= 0))
    .map((answer) => answer.goals);
}

async function kept(name: string, compute: () => Promise<number[][]>): Promise<number[][]> {
  const file = new URL(`${name}.json`, CACHE);
  if (!existsSync(file)) await writeFile(file, JSON.stringify(await compute()));
  return JSON.parse(await readFile(file, 'utf8')) as number[][];
}

const heldOut = (seed: number) => goalProblems(seed).filter((_, place) => place % 2 === 1);
const decadesOf = (gap: number) => Math.min(-Math.log10(Math.max(gap, 1e-3)) / 3, 1);

/** The mean score on each problem, at each budget that it can afford. */
async function scoresOf(name: string, [most, count]: number[]): Promise<number[][]> {
  const peer = name in PEERS ? startPeer('goal-peers.py', name) : undefined;
  const table = [];
  for (const terms of BUDGETS.filter(([budget]) => budget <= most)) {
    const scores = heldOut(1).map((): number[] => []);
    for (const seed of seeds(count))
      for (const [place, problem] of heldOut(seed).entries()) {
        const key = [name, problem.name, terms[0], seed].join();
        const points = peer
          ? await kept(key, () => goalsOfPeer(peer, problem, terms, seed))
          : await goalsReached(problem, terms[0], seed, name);
        scores[place].push(decadesOf(hypervolumeGap(points, problem.best)));
      }
    table.push(scores.map(mean));
  }
  peer?.close();
  return table;
}

await mkdir(CACHE, { recursive: true });
const tables = new Map<string, number[][]>();
for (const [name, terms] of Object.entries({ ...PEERS, ...OURS }))
  if (new RegExp(process.argv[2] ?? '').test(name)) tables.set(name, await scoresOf(name, terms));

const ofPeers = [...tables].flatMap(([name, table]) => (name in PEERS ? [table] : []));
const bestOfPeers = (budget: number, place: number) =>
  Math.max(0, ...ofPeers.map((table) => table.at(budget)?.[place] ?? 0));
tables.set(
  'the best peer for each problem',
  BUDGETS.map((_, budget) => heldOut(1).map((__, place) => bestOfPeers(budget, place))),
);
printTable(
  ['', ...BUDGETS.map(([budget]) => `${budget}·n`)],
  [...tables].map(([name, table]) => [name, ...table.map((scores) => mean(scores).toFixed(3))]),
);
