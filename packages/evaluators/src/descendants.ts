import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    // The process has ended meanwhile, or is another user's.
    return undefined;
  }
}

function markedInProc(mark: string): number[] {
  const pids = readdirSync('/proc').filter((name) => /^\d+$/.test(name));
  return pids
    .filter((pid) => attempt(() => readFileSync(`/proc/${pid}/environ`).includes(mark)))
    .map(Number);
}

/** Where there is no /proc, as on macOS, ps shows each environment after its command. */
export function markedByPs(mark: string): number[] {
  const { stdout } = spawnSync('ps', ['axeww', '-o', 'pid=,command='], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const lines = (stdout as string | null)?.split('\n') ?? [];
  return lines
    .filter((line) => `${line} `.includes(mark.replace('\0', ' ')))
    .map((line) => parseInt(line));
}

/**
 * Kills the processes whose environment holds this text. They inherited it from one of ours, and may
 * since have left its process group, as `timeout` does. On Windows, taskkill has followed the tree.
 */
export function killMarked(mark: string): void {
  if (process.platform === 'win32') return;
  const find = existsSync('/proc/self/environ') ? markedInProc : markedByPs;
  const killed = new Set([process.pid]);
  // One of them may start another before it is killed.
  for (let isNews = true; isNews;) {
    const marked = find(mark).filter((pid) => pid > 0 && !killed.has(pid));
    for (const pid of marked) {
      killed.add(pid);
      attempt(() => process.kill(pid, 'SIGKILL'));
    }
    isNews = marked.length > 0;
  }
}
