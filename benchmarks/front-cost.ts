// The time that it takes to keep the front, beside pymoo's own time for each evaluation.
import { Front, Random, type Objectives } from '@globalts/core';
import { startPeer } from './support/line-peer';
import { printTable, secondsFor } from './support/report';

const COUNTS = [1e4, 1e5, 1e6];
const [PEER_EVALUATIONS, POPULATION] = [20_000, 100];

/** A point of the unit sphere's positive part, moved outward by `height`. */
function onSphere(shares: readonly number[], height: number): number[] {
  const length = Math.hypot(...shares);
  return shares.map((share) => ((1 + height) * share) / length);
}

/** The height of the k-th point. In the second stream every point joins the front, which is the worst case. */
const STREAMS = {
  converging: (k: number, random: Random) => (random.uniform() * 100) / (100 + k),
  'all on the front': () => 0,
};

/** NSGA-II's microseconds for each evaluation, of which the pipe takes a few. */
async function peerTime(goals: number): Promise<number> {
  const peer = startPeer('goal-peers.py', 'NSGA-II');
  peer.send([Array.from({ length: goals + 1 }, () => [0.001, 1]), goals, 0, POPULATION, 1]);
  let points = (await peer.receive()) as number[][];
  const seconds = await secondsFor(async () => {
    for (let made = 0; made < PEER_EVALUATIONS; made += POPULATION) {
      peer.send(points.map(([height, ...shares]) => ({ goals: onSphere(shares, height) })));
      points = (await peer.receive()) as number[][];
    }
  });
  peer.send(null);
  peer.close();
  return (1e6 * seconds) / PEER_EVALUATIONS;
}

const rows = [];
for (const goals of [2, 3]) {
  const theirs = await peerTime(goals);
  for (const [name, heightOf] of Object.entries(STREAMS)) {
    const times = [];
    for (const count of COUNTS) {
      const [random, front] = [new Random(1), new Front<{ objectives: Objectives }>()];
      const items = Array.from({ length: count }, (_, k) => {
        const shares = Array.from({ length: goals }, () => random.uniform());
        return { objectives: onSphere(shares, heightOf(k, random)) };
      });
      times.push(
        (1e6 * (await secondsFor(() => items.forEach((item) => front.add(item))))) / count,
      );
    }
    const ratio = (times[times.length - 1] / theirs).toFixed(2);
    rows.push([goals, name, ...times.map((time) => time.toFixed(1)), theirs.toFixed(0), ratio]);
  }
}
printTable(
  ['goals', 'stream', ...COUNTS.map((count) => `µs at ${count}`), 'pymoo, µs', 'ratio'],
  rows,
);
