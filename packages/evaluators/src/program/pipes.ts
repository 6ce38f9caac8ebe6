// Node gives a child sockets for its input and output, and Linux cannot open those by a name such
// as /dev/stderr. Named pipes behave as those of a shell do.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, existsSync, mkdtempSync, openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';

const { O_RDONLY, O_WRONLY, O_RDWR, O_NONBLOCK } = constants;

export interface Streams {
  readonly stdin: Writable | null;
  readonly stdout: Readable;
  readonly stderr: Readable;
}

/** Three named pipes, which serve one child after another. */
export class Pipes {
  private constructor(private readonly paths: readonly string[]) {}

  /** Nothing where they are not needed, or cannot be made. */
  static create(parent: string): Pipes | undefined {
    if (process.platform !== 'linux') return undefined;
    const folder = mkdtempSync(join(parent, 'pipes-'));
    const paths = ['in', 'out', 'err'].map((name) => join(folder, name));
    return spawnSync('mkfifo', paths).status === 0 ? new Pipes(paths) : undefined;
  }

  get exist(): boolean {
    return this.paths.every(existsSync);
  }

  /** `theirs` are for the child, and must be closed here once it has them. */
  open(hasInput: boolean): { ours: Streams; theirs: (number | 'ignore')[] } {
    const [input, ...outputs] = this.paths;
    const [stdout, stderr] = outputs.map(
      (path) => new Socket({ fd: openSync(path, O_RDONLY | O_NONBLOCK), writable: false }),
    );
    const written = outputs.map((path) => openSync(path, O_WRONLY));
    if (!hasInput) return { ours: { stdin: null, stdout, stderr }, theirs: ['ignore', ...written] };
    // Either end of a pipe waits for the other when it is opened.
    const [both, read, write] = [O_RDWR, O_RDONLY, O_WRONLY].map((mode) => openSync(input, mode));
    closeSync(both);
    const stdin = new Socket({ fd: write, readable: false });
    return { ours: { stdin, stdout, stderr }, theirs: [read, ...written] };
  }

  /** A child that opens /dev/stdin after its input was closed would wait for a writer for ever. */
  releaseReader(): void {
    try {
      closeSync(openSync(this.paths[0], O_WRONLY | O_NONBLOCK));
    } catch {
      // It no longer reads.
    }
  }
}
