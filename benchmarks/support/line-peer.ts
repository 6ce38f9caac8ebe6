import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** Debian's packages are installed for this interpreter only. */
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

export type LinePeer = ReturnType<typeof startPeer>;

/** Starts a script of this folder, which reads and writes lines of JSON. */
export function startPeer(script: string, name: string) {
  // This code runs from the bundle in benchmarks/dist.
  const path = fileURLToPath(new URL(`../support/${script}`, import.meta.url));
  const child = spawn(PYTHON, [path, name], {
    stdio: ['pipe', 'pipe', 'inherit'],
    env: { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' },
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    send: (message: unknown) => child.stdin.write(`${JSON.stringify(message)}\n`),
    receive: async () => JSON.parse((await lines.next()).value as string) as unknown,
    close: () => child.stdin.end(),
  };
}
