// What the journal costs with an objective of 1 ms, and how long a million records take to replay.
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bookProblem, shifted } from '@globalts/problems';
import { minimize } from 'globalts';
import { median, secondsFor, seeds } from './support/report';

const { objective, bounds } = shifted(bookProblem('Rastrigin'), 1);
const options = { bounds, seed: 1, optimizer: { module: 'Global', patience: 0 } };
const folder = mkdtempSync(join(tmpdir(), 'globalts-'));

function slow(x: number[]): number {
  for (const end = performance.now() + 1; performance.now() < end;);
  return objective(x);
}

const time = (journal?: string) =>
  secondsFor(() => minimize(slow, { ...options, maxEvaluations: 3000, journal }));
await time(join(folder, 'warm-up.jsonl'));

/** What it costs only to write a line after each evaluation, as a share of the time. */
function bareWrites(): number {
  const descriptor = openSync(join(folder, 'bare'), 'a');
  let writing = 0;
  for (let call = 0; call < 1000; call++) {
    const line = `${JSON.stringify({ x: bounds.flat(), value: slow(bounds.map(Math.random)) })}\n`;
    const start = performance.now();
    writeSync(descriptor, line);
    writing += performance.now() - start;
  }
  closeSync(descriptor);
  return writing / 1000;
}

const ratios = [];
const floors = [];
for (const round of seeds(11)) {
  floors.push(bareWrites());
  const before = await time();
  const journalled = await time(join(folder, `${round}.jsonl`));
  ratios.push((2 * journalled) / (before + (await time())));
}
console.log(
  `With a 1 ms objective the journal adds ${(100 * (median(ratios) - 1)).toFixed(1)} %; bare writes add ${(100 * median(floors)).toFixed(1)} %.`,
);

const journal = join(folder, 'million.jsonl');
const million = (path?: string) =>
  secondsFor(() => minimize(objective, { ...options, maxEvaluations: 1_000_000, journal: path }));
const [plain, written, replayed] = [
  await million(),
  await million(journal),
  await million(journal),
].map((seconds) => seconds.toFixed(1));
console.log(
  `A million evaluations: ${plain} s without a journal, ${written} s writing ${(statSync(journal).size / 1e6).toFixed(0)} MB, ${replayed} s replaying.`,
);
rmSync(folder, { recursive: true });
