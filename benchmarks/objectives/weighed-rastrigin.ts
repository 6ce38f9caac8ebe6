// Every thread that loads this problem reports, several times a second, the memory that it has gained since.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { threadId } from 'node:worker_threads';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

function bytesInUse(): number {
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const channel = new BroadcastChannel('memory');
const before = bytesInUse();
channel.unref();
setInterval(() => channel.postMessage([threadId, bytesInUse() - before]), 300).unref();

export default {
  objective: (x: number[]) =>
    x.reduce(
      (sum, t, k) => sum + (t - 0.1 * k) ** 2 - 10 * Math.cos(2 * Math.PI * (t - 0.1 * k)),
      0,
    ),
  bounds: Array.from({ length: 10 }, () => [-4, 5]),
};
