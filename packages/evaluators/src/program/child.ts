import { spawnSync, type ChildProcess } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { EvaluatorError } from '@globalts/core';
import { messageOf, quote } from '@globalts/core/runtime';
import { killMarked } from '../descendants';
import { whenExiting } from '../exit-hook';
import { Decoder, LineSplitter } from './lines';
import { Pipes, type Streams } from './pipes';
import { Tails, type StreamName } from './tails';
// Unlike Node's own, it starts a .bat or .cmd file on Windows, and quotes the arguments for it.
import spawn from 'cross-spawn';

const SCRATCH_VARIABLE = 'GLOBALTS_SCRATCH';
/** How long the pipes of a dead program may stay open before its descendants are looked for, and at all. */
const [SEARCH_MS, PIPE_GRACE_MS] = [30, 1000];

const IS_WINDOWS = process.platform === 'win32';

export interface Launch {
  readonly command: readonly string[];
  /** Its working directory, and that of its problem. */
  readonly folder: string;
  readonly problemFolder: string;
  readonly input: 'pipe' | { readonly file: string } | undefined;
  readonly tails?: Tails;
  /** Gets the lines of stdout that are not blank, trimmed. */
  readonly onLine?: (line: string) => void;
  readonly onOutput?: (stream: StreamName, bytes: Buffer) => void;
}

export function removeFolder(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
    // If the last file that Node 20 looked at was a pipe, its next import does not follow links.
    statSync(process.execPath);
  } catch {
    // A folder that cannot be removed is no reason to lose the value.
  }
}

/** The programs that one run has started. Nothing that they start outlives it. */
export class Children {
  readonly running = new Set<Child>();
  private readonly idlePipes: Pipes[] = [];
  private root: string | undefined = undefined;
  private readonly removeExitHook = whenExiting(() => this.killAll());

  start(launch: Launch): Child {
    try {
      const root = (this.root ??= mkdtempSync(join(tmpdir(), 'globalts-')));
      // Temporary files may be cleared away during a long run.
      if (!existsSync(root)) mkdirSync(root, { recursive: true, mode: 0o700 });
      const idle = this.idlePipes.pop();
      const pipes = idle?.exist ? idle : Pipes.create(root);
      const child = new Child(launch, mkdtempSync(join(root, 'scratch-')), pipes);
      const forget = () => {
        this.running.delete(child);
        if (pipes && child.hasClosedPipes) this.idlePipes.push(pipes);
      };
      this.running.add(child);
      child.ended.then(forget, forget);
      return child;
    } catch (cause) {
      throw cannotStart(launch, cause);
    }
  }

  /** Synchronous, so that it also works while the process exits. */
  killAll(): void {
    for (const child of this.running) child.kill();
    if (this.root === undefined) return;
    killMarked(`${SCRATCH_VARIABLE}=${this.root}`);
    removeFolder(this.root);
  }

  close(): void {
    this.killAll();
    this.removeExitHook();
  }
}

/** One running program, with a scratch folder of its own. */
export class Child {
  readonly tails: Tails;
  /**
   * Resolves when the program has ended and its output has been read: to nothing if it exited with
   * 0, otherwise to how it ended. Rejects if it could not be started.
   */
  readonly ended: Promise<string | undefined>;
  hasClosedPipes = false;
  private readonly process: ChildProcess;
  private readonly streams: Streams;
  private hasExited = false;

  constructor(
    launch: Launch,
    private readonly scratch: string,
    private readonly pipes: Pipes | undefined,
  ) {
    const {
      command: [file, ...args],
      folder,
      problemFolder,
      input,
    } = launch;
    this.tails = launch.tails ?? new Tails();
    const stdin = typeof input === 'object' ? openSync(input.file, 'r') : (input ?? 'ignore');
    const ends = pipes?.open(input === 'pipe');
    const stdio = ends?.theirs.map((end) => (end === 'ignore' ? stdin : end)) ?? [
      stdin,
      'pipe',
      'pipe',
    ];
    try {
      // A process group of its own can be killed whole, and Ctrl-C at the terminal does not reach it.
      this.process = spawn(file, args, {
        cwd: folder,
        env: {
          ...process.env,
          PWD: resolve(folder),
          [SCRATCH_VARIABLE]: scratch,
          GLOBALTS_PROBLEM_FOLDER: resolve(problemFolder),
        },
        stdio,
        detached: !IS_WINDOWS,
        windowsHide: true,
      });
    } finally {
      for (const end of stdio) if (typeof end === 'number') closeSync(end);
    }
    this.streams = ends?.ours ?? (this.process as Streams);
    this.ended = this.watch(launch);
  }

  send(line: string): void {
    this.streams.stdin?.write(`${line}\n`);
  }

  closeInput(): void {
    const { stdin } = this.streams;
    if (!stdin || stdin.writableEnded) return;
    stdin.end(() => stdin.destroy());
    const timer = setInterval(() => this.pipes?.releaseReader(), SEARCH_MS).unref();
    const stop = () => clearInterval(timer);
    this.ended.then(stop, stop);
  }

  kill(): void {
    if (this.hasExited) return;
    this.killGroup();
    killMarked(`${SCRATCH_VARIABLE}=${this.scratch}\0`);
  }

  private async watch(launch: Launch): Promise<string | undefined> {
    const { stdin, stdout, stderr } = this.streams;
    const { onLine, onOutput } = launch;
    const lines = new LineSplitter((line) => line.trim() !== '' && onLine?.(line.trim()));
    // A program that has died says so by its exit.
    stdin?.on('error', () => undefined);
    for (const name of ['stdout', 'stderr'] as const) {
      const decoder = new Decoder();
      this.streams[name].on('data', (bytes: Buffer) => {
        const text = decoder.decode(bytes);
        onOutput?.(name, bytes);
        this.tails.push(name, text);
        if (onLine && name === 'stdout') lines.push(text);
      });
    }
    const closed = Promise.all(
      [stdout, stderr].map((pipe) => new Promise((settle) => pipe.on('close', settle))),
    );
    const timers = [];
    try {
      const [code, signal] = await new Promise<[number | null, string | null]>((settle, reject) => {
        this.process.on('error', (cause) => reject(cannotStart(launch, cause)));
        this.process.on('exit', (...how) => settle(how));
      });
      this.killGroup();
      this.hasExited = true;
      timers.push(setTimeout(() => killMarked(`${SCRATCH_VARIABLE}=${this.scratch}\0`), SEARCH_MS));
      const late = new Promise<false>((settle) =>
        timers.push(setTimeout(settle, PIPE_GRACE_MS, false)),
      );
      this.hasClosedPipes = (await Promise.race([closed, late])) !== false;
      lines.end();
      if (code === 0) return undefined;
      return signal ? `was ended by ${signal}` : `exited with code ${code ?? ''}`;
    } finally {
      timers.forEach(clearTimeout);
      for (const stream of [stdin, stdout, stderr]) stream?.destroy();
      removeFolder(this.scratch);
    }
  }

  private killGroup(): void {
    const { pid, exitCode } = this.process;
    try {
      if (pid !== undefined && !IS_WINDOWS) process.kill(-pid, 'SIGKILL');
      else if (pid !== undefined && exitCode === null)
        spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    } catch {
      // The whole group has ended by itself.
    }
  }
}

function cannotStart({ command: [file], problemFolder }: Launch, cause: unknown): EvaluatorError {
  const { code } = cause as NodeJS.ErrnoException;
  const reason =
    code === 'ENOENT'
      ? `it was not found, from ${resolve(problemFolder)} or on the PATH`
      : code === 'EACCES'
        ? 'it is not executable'
        : messageOf(cause);
  return new EvaluatorError(`The program ${quote(file)} could not be started: ${reason}.`, {
    cause,
  });
}
