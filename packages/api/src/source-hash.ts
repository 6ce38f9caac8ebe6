import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { commandsOf, isScript } from '@globalts/core/runtime';
import type { Platform } from './platform';

/** Line ends are left out, so that a checkout on Windows counts as the same. Imports are not followed. */
export const hashSource: Platform['hashSource'] = async (objective) => {
  const read = (path: string) => readFile(path, 'latin1').catch(() => '');
  let texts;
  if (typeof objective === 'string') {
    texts = [objective];
  } else if ('script' in objective) {
    texts = [await read(objective.script)];
  } else {
    const files = commandsOf(objective).flatMap((words) =>
      words.filter((word, i) => isScript(word) || (i === 0 && word.startsWith('.'))),
    );
    if (objective.stdin !== undefined && !Object.hasOwn(objective.templates ?? {}, objective.stdin))
      files.push(objective.stdin);
    files.push(...Object.values(objective.templates ?? {}));
    texts = await Promise.all(files.map((file) => read(resolve(objective.folder, file))));
  }
  return createHash('sha256')
    .update(texts.join('\0').replaceAll('\r\n', '\n'))
    .digest('hex')
    .slice(0, 16);
};
