import { spawn, spawnSync, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { EvaluatorError } from '@globalts/core';
import { messageOf, quote } from '@globalts/core/runtime';
import { LineSplitter, Tail } from './output';

const SCRATCH_VARIABLE = 'GLOBALTS_SCRATCH';
/** How long to wait for the pipes of a dead program, which a daemon of its making may hold open. */
const PIPE_GRACE_MS = 1000;

const IS_WINDOWS = process.platform === 'win32';

/** One running program with a scratch folder of its own. Nothing that it starts outlives it. */
export class Child {
  readonly stderr = new Tail();
  /**
   * Resolves when the program has ended and its output has been read: to nothing if it exited with
   * 0, otherwise to how it ended. Rejects if it could not be started.
   */
  readonly ended: Promise<string | undefined>;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly scratch: string;
  private isKilled = false;

  constructor([file, ...args]: readonly string[], folder: string, onLine: (line: string) => void) {
    const cannotStart = (cause: unknown) => {
      const { code } = cause as NodeJS.ErrnoException;
      const reason =
        code === 'ENOENT'
          ? `it was not found, from ${resolve(folder)} or on the PATH`
          : code === 'EACCES'
            ? 'it is not executable'
            : messageOf(cause);
      return new EvaluatorError(`The program ${quote(file)} could not be started: ${reason}.`, {
        cause,
      });
    };
    try {
      this.scratch = mkdtempSync(join(tmpdir(), 'globalts-scratch-'));
      // A process group of its own can be killed whole, and Ctrl-C at the terminal does not reach it first.
      this.process = spawn(file, args, {
        cwd: folder,
        env: { ...process.env, [SCRATCH_VARIABLE]: this.scratch },
        detached: !IS_WINDOWS,
        windowsHide: true,
      });
    } catch (cause) {
      throw cannotStart(cause);
    }

    const lines = new LineSplitter(onLine);
    this.ended = new Promise((settle, reject) => {
      this.process.on('error', (cause) => {
        this.kill();
        reject(cannotStart(cause));
      });
      this.process.on('spawn', () => {
        const { stdin, stdout, stderr } = this.process;
        // A program that has died says so by its exit.
        stdin.on('error', () => undefined);
        stdout.setEncoding('utf8').on('data', (text: string) => lines.push(text));
        stderr.setEncoding('utf8').on('data', (text: string) => this.stderr.push(text));
      });
      this.process.on('exit', () => {
        this.kill();
        const timer = setTimeout(
          () => [this.process.stdout, this.process.stderr].map((pipe) => pipe.destroy()),
          PIPE_GRACE_MS,
        );
        this.process.on('close', (code, signal) => {
          clearTimeout(timer);
          lines.end();
          this.removeScratch();
          settle(
            code === 0
              ? undefined
              : signal
                ? `was ended by ${signal}`
                : `exited with code ${code ?? ''}`,
          );
        });
      });
    });
  }

  send(line: string): void {
    if (this.process.pid !== undefined) this.process.stdin.write(`${line}\n`);
  }

  closeInput(): void {
    if (this.process.pid !== undefined) this.process.stdin.end();
  }

  /** Synchronous, so that it also works while the process exits. */
  kill(): void {
    if (this.isKilled) return;
    this.isKilled = true;
    const { pid, exitCode } = this.process;
    try {
      if (pid !== undefined && !IS_WINDOWS) process.kill(-pid, 'SIGKILL');
      else if (pid !== undefined && exitCode === null)
        spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    } catch {
      // The whole group has ended by itself.
    }
    this.removeScratch();
  }

  private removeScratch(): void {
    try {
      rmSync(this.scratch, { recursive: true, force: true });
    } catch {
      // A folder that cannot be removed is no reason to lose the value.
    }
  }
}
