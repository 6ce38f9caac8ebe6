import { access, constants, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError, type Result } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';

/** A file that is written when the run is over. */
export interface Output {
  readonly flag: string;
  readonly path: string;
  readonly render: (result: Result) => Promise<string>;
}

/** Finds out before the run, not after it, that a file cannot be written or would replace an input. */
export async function checkOutputs(
  outputs: readonly Output[],
  inputs: readonly unknown[],
): Promise<void> {
  const taken = inputs.filter((input) => typeof input === 'string').map((input) => resolve(input));
  for (const { flag, path } of outputs) {
    const refuse = (reason: string) => new InputError(`${flag} ${path}: ${reason}.`);
    if (taken.includes(resolve(path))) throw refuse('this run uses that file for something else');
    taken.push(resolve(path));
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw refuse('this is a folder');
    await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
      throw refuse(`the file cannot be written (${messageOf(error)})`);
    });
  }
}

export async function writeOutputs(outputs: readonly Output[], result: Result): Promise<void> {
  for (const { path, render } of outputs) await writeFile(path, await render(result));
}
