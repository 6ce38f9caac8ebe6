import { access, constants, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';

/** A problem or a config may lead to such files, and no output is one. */
const SOURCE_FILE = /\.([cm]?[jt]s|json[cl]?|bnd|xml|nml|py|java|sh)$/i;

/** A file that is written when the run is over, if its flag was given. */
interface Output {
  readonly flag: string;
  readonly path: string | undefined;
}

/** Finds out before the run, not after it, that a file cannot be written or would replace an input. */
export async function checkOutputs(
  outputs: readonly Output[],
  inputs: readonly unknown[],
): Promise<void> {
  const taken = inputs.filter((input) => typeof input === 'string').map((input) => resolve(input));
  for (const { flag, path } of outputs) {
    if (path === undefined) continue;
    const refuse = (reason: string) => new InputError(`${flag} ${path}: ${reason}.`);
    if (taken.includes(resolve(path))) throw refuse('this run uses that file for something else');
    taken.push(resolve(path));
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw refuse('this is a folder');
    if (existing && SOURCE_FILE.test(path))
      throw refuse('this would replace a program, a config or a journal');
    await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
      throw refuse(`the file cannot be written (${messageOf(error)})`);
    });
  }
}
