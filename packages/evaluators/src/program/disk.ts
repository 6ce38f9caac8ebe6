import { statfsSync } from 'node:fs';
import { EvaluatorError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';

const LEAST_FREE_BYTES = 16 * 1024;
const FULL =
  /No space left on device|Disk quota exceeded|not enough space on the disk|\b(ENOSPC|EDQUOT)\b/i;

/** A full disk says nothing about the point, and may have cut a file short, so it ends the run. */
export function requireRoom(folder: string, error?: unknown): void {
  if (!isFull(folder) && !(error !== undefined && FULL.test(messageOf(error)))) return;
  throw new EvaluatorError(
    `The disk of ${folder} is full, so the run was stopped and this point is not recorded. Make room, then run the same again.`,
  );
}

function isFull(folder: string): boolean {
  try {
    const { blocks, bavail, bfree, bsize } = statfsSync(folder);
    return blocks > 0 && (process.getuid?.() === 0 ? bfree : bavail) * bsize < LEAST_FREE_BYTES;
  } catch {
    return false;
  }
}
