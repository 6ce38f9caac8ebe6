// The Node side of local-peers.py, which describes the protocol.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Bounds } from '@globalts/core';

// This code runs from the bundle in benchmarks/dist.
const SCRIPT = fileURLToPath(new URL('../support/local-peers.py', import.meta.url));

/** With a start the peer makes one search in the problem's own units. Otherwise it restarts in the unit cube. */
interface Trial {
  readonly bounds: Bounds;
  readonly start?: readonly number[];
  readonly seed?: number;
}

export async function localPeer(name: string) {
  const child = spawn(process.env.PYTHON ?? 'python3', [SCRIPT, name], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const receive = async () => JSON.parse((await lines.next()).value as string) as unknown;
  const send = (message: unknown) => child.stdin.write(`${JSON.stringify(message)}\n`);
  return {
    version: String(await receive()),
    /** `answerAt` also gets the peer's own seconds so far. It ends the trial by returning nothing. */
    async play(
      { bounds, start, seed = 1 }: Trial,
      answerAt: (x: number[], seconds: number) => object | undefined,
    ): Promise<void> {
      send([start ? bounds : bounds.map(() => [0, 1]), start ?? null, seed]);
      for (let request = await receive(); request; request = await receive()) {
        const [point, seconds] = request as [number[], number];
        const x = start ? point : bounds.map(([min, max], i) => min + point[i] * (max - min));
        send(answerAt(x, seconds) ?? null);
      }
    },
    close: () => child.stdin.end(),
  };
}
