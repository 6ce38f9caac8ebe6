import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const LAST_RELEASE = 'c0a6c9b';
export const ROOT = fileURLToPath(new URL('..', import.meta.resolve('globalts')));
export const CACHE = join(ROOT, 'node_modules/.cache/globalts');

/** The `dist` of a built checkout, or of a commit of this repository, which is built once. */
export function distOf(folderOrCommit: string): string {
  const given = resolve(folderOrCommit, 'dist');
  if (existsSync(given)) return given;

  const git = (...words: string[]) =>
    execFileSync('git', words, { cwd: ROOT, maxBuffer: Infinity });
  const commit = git('rev-parse', '--short', '--verify', `${folderOrCommit}^{commit}`);
  const folder = join(CACHE, String(commit).trim());
  if (!existsSync(join(folder, 'dist/config.schema.json'))) {
    console.error(`Building ${folderOrCommit}`);
    mkdirSync(folder, { recursive: true });
    const options = { cwd: folder, input: git('archive', folderOrCommit) };
    execFileSync('tar', ['-x'], options);
    const install = ['--yes', 'pnpm@10', 'install', '--frozen-lockfile', '--ignore-scripts'];
    execFileSync('npx', install, { cwd: folder });
    execFileSync(process.execPath, ['scripts/build.js', '--no-types'], { cwd: folder });
  }
  return join(folder, 'dist');
}
