import { spawnSync } from 'node:child_process';
import {
  existsSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { parseObject } from './format';

const [REFRESH_MS, RETRY_MS] = [10_000, 20];
/** A process on another machine cannot be looked at, so its lock holds for as long as it is fresh. */
const FOREIGN_STALE_MS = 120_000;
/** A lock without contents is being written at this moment, or its writer was killed doing so. */
const BLANK_STALE_MS = 1000;

/**
 * Keeps a second run off a journal, and returns the function that releases it. The lock names its
 * process, so one that `kill -9` left behind is taken over at once; lock libraries wait for a timeout.
 */
export async function lockJournal(
  journal: string,
  waitSeconds = 0,
  mayBlock = false,
): Promise<() => void> {
  const path = `${attempt(() => realpathSync(journal)) ?? journal}.lock`;
  const owner = JSON.stringify({
    host: hostname(),
    pid: process.pid,
    started: startOf(process.pid),
  });
  const deadline = performance.now() + 1000 * waitSeconds;
  for (;;) {
    try {
      writeFileSync(path, owner, { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') {
        throw new InputError(
          `${journal}: the journal cannot be written there (${messageOf(error)}).`,
        );
      }
    }
    const read = () => attempt(() => readFileSync(path, 'utf8'));
    const seen = read();
    if (seen === undefined) continue;
    const holder = liveHolder(path, seen);
    if (holder === undefined) {
      // Its holder may just have let go, and another taken over.
      if (read() === seen) rmSync(path, { force: true });
    } else if (seen === '' || performance.now() < deadline) {
      await pause(RETRY_MS);
    } else {
      throw new InputError(
        `${journal}: the journal is in use by ${holder}. If that run is over, delete ${path}.`,
      );
    }
  }

  const stopRefreshing = keepFresh(path, mayBlock, REFRESH_MS);
  return () => {
    stopRefreshing();
    rmSync(path, { force: true });
  };
}

/** No timer of this thread fires while a synchronous objective runs, so then another thread does it. */
export function keepFresh(path: string, mayBlock: boolean, milliseconds: number): () => void {
  const code = `setInterval(() => require('node:fs').utimes(${JSON.stringify(path)}, new Date(), new Date(), () => {}), ${milliseconds})`;
  const worker = mayBlock && attempt(() => new Worker(code, { eval: true, execArgv: [] }));
  if (worker) {
    worker.on('error', () => undefined).unref();
    return () => void worker.terminate();
  }
  const refresh = () => attempt(() => utimesSync(path, new Date(), new Date()));
  const timer = setInterval(refresh, milliseconds).unref();
  return () => clearInterval(timer);
}

function liveHolder(path: string, contents: string): string | undefined {
  const owner = parseObject(contents);
  const age = Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0);
  if (!owner)
    return contents === '' && Math.abs(age) < BLANK_STALE_MS
      ? 'a process that is starting'
      : undefined;

  const pid = Number(owner.pid);
  if (owner.host !== hostname())
    return age < FOREIGN_STALE_MS ? `process ${pid} on ${String(owner.host)}` : undefined;
  const started = isAlive(pid) ? startOf(pid) : 'dead';
  // Where a process's start cannot be told, its number may be in use again, so the lock must be fresh too.
  const isSame =
    owner.started === undefined
      ? started !== 'dead' && age < FOREIGN_STALE_MS
      : started === owner.started;
  return isSame ? `process ${pid}` : undefined;
}

function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Where there is no /proc, as on macOS. Windows has no ps either. */
export function startByPs(pid: number): string | undefined {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  const { stdout } = spawnSync('ps', ['-o', 'stat=,lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env,
  });
  const [, state, start] = /^\s*(\S)\S*\s+(.*\S)/.exec(stdout) ?? [];
  return state === 'Z' ? 'dead' : start;
}

/** What tells a running process from a dead one and from a later one with its number. */
function startOf(pid: number): string | undefined {
  if (!existsSync('/proc/self/stat'))
    return process.platform === 'win32' ? undefined : startByPs(pid);
  const status = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const [state, ...fields] = status?.slice(status.lastIndexOf(')') + 2).split(' ') ?? [];
  return state === 'Z' ? 'dead' : fields.at(18);
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
