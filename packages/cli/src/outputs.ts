import { existsSync } from 'node:fs';
import { access, constants, realpath, stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '@globalts/core';
import { commandsOf, messageOf, type PartialProblem } from '@globalts/core/runtime';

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
  const placeOf = (path: string) => realpath(path).catch(() => resolve(path));
  const taken = await Promise.all(inputs.filter((input) => typeof input === 'string').map(placeOf));
  for (const { flag, path } of outputs) {
    if (path === undefined) continue;
    const refuse = (reason: string) => new InputError(`${flag} ${path}: ${reason}.`);
    if (taken.includes(await placeOf(path)))
      throw refuse('this run uses that file for something else');
    taken.push(await placeOf(path));
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw refuse('this is a folder');
    if (existing && SOURCE_FILE.test(path))
      throw refuse('this would replace a program, a config or a journal');
    await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
      throw refuse(`the file cannot be written (${messageOf(error)})`);
    });
  }
}

export function requireGoalsFor(front: string | undefined, { goals = [] }: PartialProblem): void {
  if (front !== undefined && goals.length < 2)
    throw new InputError(
      `--front ${front}: only a problem with several goals has a front, as with "goal": ["mass", "sag"].`,
    );
}

/** The files that a problem's program may read. */
export function filesOf({ program }: PartialProblem): string[] {
  if (!program) return [];
  const { templates = {}, stdin = [], folder } = program;
  const names = [Object.values(templates), stdin, ...commandsOf(program)].flat();
  return names.map((name) => resolve(folder, name)).filter(existsSync);
}

export async function save(path: string, text: string | AsyncIterable<string>): Promise<void> {
  await writeFile(path, text).catch((cause: unknown) => {
    throw new Error(`${path} could not be written (${messageOf(cause)}).`, { cause });
  });
}
