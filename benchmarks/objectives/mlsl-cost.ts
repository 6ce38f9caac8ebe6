// Prints the CPU time of one warm Mlsl run, and the memory that it holds at its last evaluation.
import { bookProblem } from '@globalts/problems';
import { minimize } from 'globalts';

const WARM_UP = 50_000;

const { objective, bounds } = bookProblem(process.argv[2]);
const [budget, seed] = process.argv.slice(3).map(Number);

function liveBytes(): number {
  if (!gc) throw new Error('Run this with --expose-gc.');
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

let calls = 0;
let cpuBefore: NodeJS.CpuUsage | undefined;
const bytesBefore = liveBytes();

function watched(x: number[]): number {
  if (++calls === WARM_UP) cpuBefore = process.cpuUsage();
  if (calls === WARM_UP + budget) {
    const { user, system } = process.cpuUsage(cpuBefore);
    const cost = {
      milliseconds: (user + system) / 1000,
      processMegabytes: process.memoryUsage.rss() / 1e6,
      heapMegabytes: (liveBytes() - bytesBefore) / 1e6,
    };
    console.log(JSON.stringify(cost));
  }
  return objective(x);
}

for (const maxEvaluations of [WARM_UP, budget]) {
  await minimize(watched, { bounds, seed, maxEvaluations, optimizer: 'Mlsl' });
}
