import { InputError } from '../errors';
import { quote } from '../messages';
import { isRecord } from './variables';

/** An external program, and how many constraint values follow the objective's in its answer. */
export interface Program {
  readonly command: readonly string[];
  /** They run before `command`, one after another. */
  readonly preceding?: readonly (readonly string[])[];
  /** The file in an evaluation's folder that `command` gets as its input. */
  readonly stdin?: string;
  readonly persistent: boolean | 'tagged';
  /** The path of each template, by the name that it gets in an evaluation's folder. */
  readonly templates?: Readonly<Record<string, string>>;
  /** The file in that folder from which the answer is read, in place of the output. */
  readonly outputFile?: string;
  readonly inequalities: number;
  readonly equalities: number;
  /** Its working directory. */
  readonly folder: string;
}

export const PROGRAM_FIELDS = [
  'command',
  'commands',
  'stdin',
  'persistent',
  'templates',
  'outputFile',
  'inequalities',
  'equalities',
];

/** Checks the fields that name an external program, in code or in a problem file. */
export function checkProgram(
  fields: Readonly<Record<string, unknown>>,
  folder: string,
  place: string,
): Program {
  const { persistent, templates, outputFile, stdin } = fields;
  const commands = checkCommands(fields, place);
  if (persistent !== undefined && typeof persistent !== 'boolean' && persistent !== 'tagged') {
    throw new InputError(
      `${place}: persistent must be true or false, or else "tagged"; received ${quote(persistent)}.`,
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
    command: commands[commands.length - 1],
    ...(commands.length > 1 && { preceding: commands.slice(0, -1) }),
    ...(stdin !== undefined && { stdin: checkInnerPath(stdin, `${place}: stdin`) }),
    persistent: persistent ?? false,
    ...(templates !== undefined && { templates: checkTemplates(templates, `${place}: templates`) }),
    ...(outputFile !== undefined && {
      outputFile: checkInnerPath(outputFile, `${place}: outputFile`),
    }),
    inequalities,
    equalities,
    folder,
  };
}

/** Other files that a command names may be its output, or a large interpreter. */
export const isScript = (word: string) =>
  /\.(py|[cm]?[jt]s|sh|java|jar|r|m|jl|rb|pl|lua|tcl)$/i.test(word);

export const commandsOf = ({ preceding = [], command }: Program) => [...preceding, command];

function checkCommands(
  { command, commands }: Readonly<Record<string, unknown>>,
  place: string,
): string[][] {
  const isWord = (word: unknown) => typeof word === 'string' && !word.includes('\0');
  const isCommand = (words: unknown): words is string[] =>
    Array.isArray(words) && Boolean(words[0]) && words.every(isWord);
  if (commands === undefined) {
    if (isCommand(command)) return [command.slice()];
    throw new InputError(
      `${place}: command must be an array of the program and its arguments, such as ["python3", "model.py"]; received ${quote(command)}.`,
    );
  }
  if (command !== undefined)
    throw new InputError(`${place}: command and commands are both given; give one of them.`);
  if (Array.isArray(commands) && commands.length > 0 && commands.every(isCommand))
    return commands.map((words) => words.slice());
  throw new InputError(
    `${place}: commands must be an array of commands, such as [["mesher", "wing"], ["solver", "wing"]]; received ${quote(commands)}.`,
  );
}

function checkTemplates(given: unknown, place: string): Record<string, string> {
  if (!isRecord(given) || !Object.values(given).every((source) => typeof source === 'string'))
    throw new InputError(
      `${place} must give each file's template, as in { "input.txt": "input.template.txt" }; received ${quote(given)}.`,
    );
  for (const target of Object.keys(given)) checkInnerPath(target, place);
  return { ...given } as Record<string, string>;
}

export function checkInnerPath(given: unknown, place: string): string {
  if (typeof given === 'string' && !/^([\\/]|\w:)|(^|[\\/])(\.\.([\\/]|$)|\.?$)|\0/.test(given))
    return given;
  throw new InputError(
    `${place}: expected the path of a file inside the evaluation's folder, without ".."; received ${quote(given)}.`,
  );
}
