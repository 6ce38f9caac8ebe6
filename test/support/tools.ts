import { spawnSync } from 'node:child_process';

/** Skips a test, with the reason, where a program is missing. Under CI it must be there. */
export function requireProgram({ skip }, name) {
  const isMissing = spawnSync('sh', ['-c', 'command -v "$0"', name]).status !== 0;
  if (isMissing && process.env.CI === 'true')
    throw new Error(`${name} must be installed under CI.`);
  skip(isMissing, `${name} is not installed`);
}
