// The Node side of python-peers.py, which describes the protocol.
import { spawn, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { CallCounter } from '@globalts/bench';
import type { TestProblem } from '@globalts/problems';

/** Debian's packages are installed for this interpreter only. */
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
// This code runs from the bundle in benchmarks/dist.
const SCRIPT = fileURLToPath(new URL('../support/python-peers.py', import.meta.url));

/** Spends a counter's budget on a problem. */
export interface Contender {
  play(problem: TestProblem, counter: CallCounter, seed: number): Promise<void> | void;
  close?(): void;
}

/** Undefined if SciPy or NLopt is missing. */
export function pythonVersions(): string | undefined {
  const { status, stdout } = spawnSync(PYTHON, [SCRIPT], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

export function pythonPeer(name: string): Contender {
  const child = spawn(PYTHON, [SCRIPT, name], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1' },
  });
  const send = (...numbers: number[]) =>
    child.stdin.write(new Uint8Array(Float64Array.from(numbers).buffer));

  return {
    play: ({ objective, bounds }, counter, seed) =>
      new Promise((resolve, reject) => {
        child.removeAllListeners('exit').on('exit', () => reject(new Error(`${name} crashed.`)));
        // The two sides take turns and a message is far smaller than a pipe, so each arrives whole.
        child.stdout.removeAllListeners('data').on('data', (message: Buffer) => {
          if (message.length === 1) {
            resolve();
            return;
          }
          const value = objective(bounds.map((_, i) => message.readDoubleLE(8 * i)));
          counter.record(value);
          send(counter.remaining === 0 ? NaN : Number.isNaN(value) ? Infinity : value);
        });
        send(bounds.length, counter.remaining, seed);
      }),
    close: () => child.stdin.end(),
  };
}
