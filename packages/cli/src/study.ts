// `globalts ask` and `globalts tell`. Each call opens the study from its journal, and leaves it there.
import { existsSync } from 'node:fs';
import { InputError, RunError, type MinimizeOptions } from '@globalts/api';
import { neededNames, nodePlatform, OpenedStudy } from '@globalts/api/internal';
import { answerIn, readTable } from '@globalts/config';
import type { Answer } from '@globalts/core';
import { commaHint, namesOf, quote, readNumber, toJson } from '@globalts/core/runtime';
import { columns } from './columns';
import { printable } from './format';
import { createLogger } from './logger';
import { summarize } from './summary';

interface StudyFlags extends MinimizeOptions {
  readonly journal: string;
  readonly json?: boolean;
  readonly unordered?: boolean;
  readonly logLevel: string;
}

const print = (text: string) => process.stdout.write(`${text}\n`);
const remark = (text: string) => process.stderr.write(`${text}\n`);

/** The result is absent while no answer has succeeded. */
async function withStudy<T>(
  problem: string,
  flags: StudyFlags,
  use: (study: OpenedStudy) => Promise<T>,
) {
  const { json: _, unordered, logLevel, ...options } = flags;
  const stated = await nodePlatform.readProblem(problem, { needsObjective: false });
  const logger = await createLogger(logLevel);
  const study = await OpenedStudy.open(
    stated,
    { ...options, logger, ...(unordered && { ordered: false }) },
    nodePlatform,
  );
  const [used] = await Promise.allSettled([use(study)]);
  await study.settle();
  const { isOver } = study;
  const result = await study.close().catch((error: unknown) => {
    if (isOver || !(error instanceof RunError) || error.result) throw error;
  });
  if (used.status === 'rejected') throw used.reason;
  return { outcome: used.value, isOver, result };
}

export async function ask(
  problem: string,
  { count = 1, ...flags }: StudyFlags & { count?: number },
): Promise<void> {
  if (!Number.isInteger(count) || count < 1)
    throw new InputError(`--count must be a whole number, at least 1; received ${count}.`);
  const parallelism = flags.parallelism ?? (existsSync(flags.journal) ? undefined : count);
  const { outcome, result } = await withStudy(problem, { ...flags, parallelism }, async (study) => {
    await study.settle();
    const open = study.isOver ? [] : study.trials.open;
    const fresh = [];
    for (let trial; fresh.length < count && !study.isOver && (trial = study.trials.handOut());)
      fresh.push(trial);
    const trials = (fresh.length > 0 ? fresh : open.slice(0, count)).map((trial) =>
      study.present(trial),
    );
    return {
      trials,
      names: namesOf(study.problem),
      isRepeated: fresh.length === 0,
      open: open.length,
    };
  });

  const { trials, names, isRepeated, open } = outcome;
  if (trials.length > 0 && isRepeated)
    remark(
      `There is no new trial until open ones are answered. Here ${trials.length === 1 ? 'is' : 'are'} ${trials.length} of the ${open} open trial(s) again.`,
    );
  else if (trials.length > 0 && trials.length < count)
    remark(
      `There are only ${trials.length} new trial(s), because the optimizer needs answers first, or the budget is nearly spent.`,
    );
  const rows = trials.map(({ id, x }) =>
    [id, ...Object.values(x)].map((cell) => printable(String(cell))),
  );
  if (flags.json) print(toJson(trials));
  else if (trials.length > 0) print(columns([['id', ...names.map(printable)], ...rows]));
  else print(`The study is over.${result ? `\n\n${summarize(result)}` : ''}`);
}

export async function tell(
  problem: string,
  words: string[],
  { from, ...flags }: StudyFlags & { from?: string },
): Promise<void> {
  if (!existsSync(flags.journal))
    throw new InputError(
      `${flags.journal}: there is no such journal. A study begins with globalts ask.`,
    );
  if ((from === undefined) === (words.length === 0) || words.length === 1)
    throw new InputError(
      'Give an id and its answer, as in "7 1.5" or "7 mass=2 stress=210", or else --from FILE.csv.',
    );
  const {
    outcome: count,
    isOver,
    result,
  } = await withStudy(problem, flags, async (study) => {
    const answers = from === undefined ? [answerInWords(words)] : await answersInFile(from, study);
    // All are checked first, so that a file is taken whole or not at all.
    answers.forEach(({ id, answer, place }, k) => {
      try {
        if (answers.findIndex((other) => other.id === id) < k)
          throw new Error(`The trial ${id} is answered twice.`);
        study.trials.check(id, answer);
      } catch (error) {
        throw new InputError(`${place}${(error as Error).message}`);
      }
    });
    for (const { id, answer } of answers) study.tell(id, answer as Answer);
    return answers.length;
  });
  if (flags.json) print(toJson({ told: count, over: isOver, result }));
  else if (isOver && result) print(`The study is over.\n\n${summarize(result)}`);
  else
    print(
      `Recorded ${count} answer(s).${result?.feasible ? ` The best so far is ${result.value}.` : ''}`,
    );
}

interface Told {
  readonly id: number;
  readonly answer: unknown;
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
function answerInWords([first, ...words]: readonly string[]): Told {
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
    const at = word.lastIndexOf('=');
    if (at < 0 && k > 0)
      throw new InputError(
        `Each number after the first needs its name, as in stress=210; received ${quote(word)}.`,
      );
    const name = at < 0 ? 'value' : word.slice(0, at);
    return [name, numberIn(word.slice(at + 1), name)] as const;
  });
  return told(Object.fromEntries(fields));
}

/** Rows without an answer are passed over, and so are those that repeat what has been told, so that one sheet can grow. */
async function answersInFile(path: string, study: OpenedStudy): Promise<Told[]> {
  const table = await readTable(path, ['id']);
  const column = table.columnOf('id');
  const taken = [column, ...namesOf(study.problem).map((name) => table.columnOf(name))];
  const needed = neededNames(study.problem);
  const answers = table.rows.flatMap((row) => {
    const answer = answerIn(table, row, taken, needed);
    return answer === undefined
      ? []
      : {
          id: table.requireNumber(row, column),
          answer: study.trials.fitted(answer, needed),
          place: `${row.place}: `,
        };
  });
  if (answers.length === 0)
    throw new InputError(
      `${path}: no row has a number under ${quote(needed[0])}. The columns are ${quote(table.header)}.`,
    );
  const fresh = answers.filter(({ id, answer }) => !study.trials.wasTold(id, answer));
  return fresh.length > 0 ? fresh : answers;
}
