// What one evaluation costs from Python, beside an echo between the same two programs. The
// interpreter in PYTHON must have the package installed.
import { startPeer } from './support/line-peer';
import { median, printTable } from './support/report';

const RUNS = 5;
const times: number[][] = [];
while (times.length < RUNS) {
  const run = startPeer('round-trip.py', '');
  times.push((await run.receive()) as number[]);
  run.close();
}
const [ours, bare] = [0, 1].map((k) => median(times.map((each) => each[k])));
printTable(
  ['an evaluation, µs', 'an echo, µs', 'ratio'],
  [[ours.toFixed(0), bare.toFixed(0), (ours / bare).toFixed(1)]],
);
