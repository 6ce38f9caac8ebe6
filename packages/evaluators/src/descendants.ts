import { readdirSync, readFileSync } from 'node:fs';

/**
 * Kills the processes whose environment holds this text. They inherited it from one of ours, and may
 * since have left its process group, as `timeout` does. It works where there is a /proc.
 */
export function killMarked(mark: string): void {
  const attempt = <T>(action: () => T) => {
    try {
      return action();
    } catch {
      // The process has ended meanwhile, or is another user's.
      return undefined;
    }
  };
  const isMarked = (pid: string) =>
    attempt(() => readFileSync(`/proc/${pid}/environ`).includes(mark));
  const killed = new Set([String(process.pid)]);
  // One of them may start another before it is killed.
  for (let isNews = true; isNews;) {
    const pids = attempt(() => readdirSync('/proc')) ?? [];
    const marked = pids.filter((pid) => /^\d+$/.test(pid) && !killed.has(pid) && isMarked(pid));
    for (const pid of marked) {
      killed.add(pid);
      attempt(() => process.kill(Number(pid), 'SIGKILL'));
    }
    isNews = marked.length > 0;
  }
}
