// Answers as `tell` gets them: in words on the command line, or in a sheet.
import { existsSync } from 'node:fs';
import { InputError } from '@globalts/api';
import { neededNames, type OpenedStudy } from '@globalts/api/internal';
import { answerIn, pointIn, readTable } from '@globalts/config';
import {
  commaHint,
  messageOf,
  namesOf,
  quote,
  readNumber,
  type Problem,
} from '@globalts/core/runtime';
import { coordinates, toCsv } from './csv';

export interface Told {
  readonly id: number;
  readonly answer: unknown;
  /** The settings that were used, as far as they are given apart from the answer. */
  readonly used?: object;
  readonly place: string;
}

function numberIn(word: string, what: string): number {
  const number = /^(nan|failed)$/i.test(word) ? NaN : readNumber(word);
  if (number === undefined)
    throw new InputError(
      `${what} must be a number, or nan if it failed; received ${quote(word)}.${commaHint(word)}`,
    );
  return number;
}

/** A number, pairs like mass=2, or a JSON object. */
export function answerInWords(
  [first, ...words]: readonly string[],
  { variables = [] }: Problem,
): Told {
  const id = readNumber(first);
  if (id === undefined)
    throw new InputError(
      `The id must be a number that globalts ask gave; received ${quote(first)}.`,
    );
  const told = (answer: unknown) => ({ id, answer, place: '' });
  if (words[0].trimStart().startsWith('{')) {
    try {
      return told(JSON.parse(words.join(' ')));
    } catch {
      throw new InputError(`The answer ${quote(words.join(' '))} is no valid JSON.`);
    }
  }
  if (words.length === 1 && !words[0].includes('=')) return told(numberIn(words[0], 'The answer'));
  const fields = words.map((word, k) => {
    const choice = variables.find(({ name, choices }) => choices && word.startsWith(`${name}=`));
    if (choice) return [choice.name, word.slice(choice.name.length + 1)] as const;
    const at = word.lastIndexOf('=');
    if (at < 0 && k > 0)
      throw new InputError(
        `Each number after the first needs its name, as in stress=210; received ${quote(word)}.`,
      );
    const name = at < 0 ? 'value' : word.slice(0, at);
    return [name, numberIn(word.slice(at + 1), name)] as const;
  });
  return told(Object.fromEntries<unknown>(fields));
}

/** The rows that have an answer. One that repeats an earlier row is passed over. */
export async function answersInSheet(path: string, { problem }: OpenedStudy): Promise<Told[]> {
  const [names, needed] = [namesOf(problem), neededNames(problem)];
  const table = await readTable(path, ['id'], [...names, ...needed]);
  const [column, columns] = [table.columnOf('id'), names.map((name) => table.columnOf(name))];
  const seen = new Set<string>();
  return table.rows.flatMap((row) => {
    const answer = answerIn(table, row, [column, ...columns], needed);
    if (answer === undefined) return [];
    const used = names.flatMap((name, i) => {
      if (columns[i] < 0 || (row.cells.at(columns[i]) ?? '') === '') return [];
      const space = { bounds: [], variables: problem.variables?.slice(i) };
      const [value] = pointIn(table, row, [columns[i]], space);
      return value === undefined ? [] : [[name, value] as const];
    });
    const told = {
      id: table.requireNumber(row, column),
      answer: failedOr(answer, needed),
      used: Object.fromEntries(used),
    };
    const isRepeat = seen.has(JSON.stringify(told));
    seen.add(JSON.stringify(told));
    return isRepeat ? [] : { ...told, place: `${row.place}: ` };
  });
}

/** A row in which all that is needed is NaN has failed, whatever else it holds. */
function failedOr(answer: object | number, needed: readonly string[]): object | number {
  const cells = Object.entries(answer).filter(
    ([name, cell]) => needed.includes(name) || Array.isArray(cell),
  );
  return cells.every(([, cell]) => Number.isNaN(cell)) ? NaN : answer;
}

export function withPlace<T>({ place }: Told, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(place + messageOf(error));
  }
}

const headerOf = ({ problem }: OpenedStudy) => ['id', ...namesOf(problem), ...neededNames(problem)];

/** The open trials, with an empty column for each number that an answer needs. */
export function sheetOf(study: OpenedStudy): Promise<string> {
  const blanks = neededNames(study.problem).map(() => '');
  const rows = study.trials.open.map((trial) => [
    trial.id,
    ...coordinates(study.present(trial).x, namesOf(study.problem)),
    ...blanks,
  ]);
  return toCsv([headerOf(study), ...rows]);
}

/** Throws if the file holds anything that the journal does not. */
export async function requireReplaceable(path: string, study: OpenedStudy): Promise<void> {
  if (!existsSync(path)) return;
  const isSpent = async () => {
    const { header } = await readTable(path, ['id']);
    const answers = await answersInSheet(path, study);
    return (
      header.every((name) => headerOf(study).includes(name)) &&
      answers.every(({ id, answer, used }) => study.trials.wasTold(id, answer, used))
    );
  };
  if (!(await isSpent().catch(() => false)))
    throw new InputError(
      `--sheet ${path}: the file has results that have not been told, or other contents, and was left as it is. Tell them with --from, or name another file.`,
    );
}
