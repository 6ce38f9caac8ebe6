import { InputError } from '../errors';
import { quote } from '../messages';

/** Checks the fields that name an external program, in code or in a problem file. */
export function checkProgram(
  command: unknown,
  persistent: unknown,
  place: string,
): { command: string[]; persistent: boolean } {
  const isWord = (word: unknown) => typeof word === 'string' && !word.includes('\0');
  if (!Array.isArray(command) || !command[0] || !command.every(isWord)) {
    throw new InputError(
      `${place}: command must be an array of the program and its arguments, such as ["python3", "model.py"]; received ${quote(command)}.`,
    );
  }
  if (persistent !== undefined && typeof persistent !== 'boolean') {
    throw new InputError(
      `${place}: persistent must be true or false; received ${quote(persistent)}.`,
    );
  }
  return { command: command.slice() as string[], persistent: persistent ?? false };
}
