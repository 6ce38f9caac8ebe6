import { InputError } from '../errors';
import { quote } from '../messages';

/** An external program, and how many constraint values follow the objective's in its answer. */
export interface Program {
  readonly command: readonly string[];
  readonly persistent: boolean;
  readonly inequalities: number;
  readonly equalities: number;
  /** Its working directory. */
  readonly folder: string;
}

export const PROGRAM_FIELDS = ['command', 'persistent', 'inequalities', 'equalities'];

/** Checks the fields that name an external program, in code or in a problem file. */
export function checkProgram(
  fields: Readonly<Record<string, unknown>>,
  folder: string,
  place: string,
): Program {
  const { command, persistent } = fields;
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
  const [inequalities, equalities] = ['inequalities', 'equalities'].map((kind) => {
    const { [kind]: count = 0 } = fields;
    if (typeof count === 'number' && Number.isInteger(count) && count >= 0) return count;
    throw new InputError(
      `${place}: ${kind} must be the number of them that the program prints; received ${quote(count)}.`,
    );
  });
  return {
    command: command.slice() as string[],
    persistent: persistent ?? false,
    inequalities,
    equalities,
    folder,
  };
}
