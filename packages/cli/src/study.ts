// `globalts ask` and `globalts tell`. Each call opens the study from its journal, and leaves it there.
import { existsSync } from 'node:fs';
import { InputError, RunError, type MinimizeOptions, type Result } from '@globalts/api';
import { neededNames, nodePlatform, OpenedStudy } from '@globalts/api/internal';
import type { Answer } from '@globalts/core';
import { namesOf, quote, toJson } from '@globalts/core/runtime';
import { answerInWords, answersInSheet, requireReplaceable, sheetOf, withPlace } from './answers';
import { columns } from './columns';
import { coordinates, evaluationsCsv, frontCsv } from './csv';
import { printable } from './format';
import { createLogger } from './logger';
import { checkOutputs, filesOf, requireGoalsFor, save } from './outputs';
import { summarize } from './summary';

interface StudyFlags extends MinimizeOptions {
  readonly evaluations?: string;
  readonly front?: string;
  readonly sheet?: string;
  readonly from?: string;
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
  const { json: _, unordered, logLevel, evaluations, front, sheet, from, ...options } = flags;
  const stated = await nodePlatform.readProblem(problem, { needsObjective: false });
  requireGoalsFor(front, stated);
  await checkOutputs(
    [
      { flag: '--front', path: front },
      { flag: '--evaluations', path: evaluations },
      { flag: '--sheet', path: sheet },
    ],
    [problem, flags.optimizer, flags.journal, from, flags.known, filesOf(stated)].flat(),
  );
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
  if (evaluations !== undefined) await save(evaluations, evaluationsCsv(flags.journal));
  if (front !== undefined && result)
    await save(front, await frontCsv(result, namesOf(study.problem)));
  return { outcome: used.value, isOver, result };
}

export async function ask(
  problem: string,
  { count = 1, ...flags }: StudyFlags & { count?: number },
): Promise<void> {
  if (!Number.isInteger(count) || count < 1)
    throw new InputError(`--count must be a whole number, at least 1; received ${count}.`);
  const { parallelism: before = 1 } = await nodePlatform.recallOptions(flags.journal);
  const parallelism = flags.parallelism ?? Math.max(Number(before), count);
  const { outcome, result } = await withStudy(problem, { ...flags, parallelism }, async (study) => {
    await study.settle();
    if (flags.sheet !== undefined) await requireReplaceable(flags.sheet, study);
    const open = study.isOver ? [] : study.trials.open;
    const fresh = [];
    for (let trial; fresh.length < count && !study.isOver && (trial = study.trials.handOut());)
      fresh.push(trial);
    const trials = (fresh.length > 0 ? fresh : open.slice(0, count)).map((trial) =>
      study.present(trial),
    );
    if (flags.sheet !== undefined) await save(flags.sheet, await sheetOf(study));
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
      `There are only ${trials.length} new trial(s), because ${open > 0 ? `${open} trial(s) are still open` : 'the optimizer needs answers first'}, or the budget is nearly spent.`,
    );
  const rows = trials.map(({ id, x }) =>
    [id, ...coordinates(x, names)].map((cell) => printable(String(cell))),
  );
  if (flags.json) print(toJson(trials));
  else if (trials.length > 0) print(columns([['id', ...names.map(printable)], ...rows]));
  else print(`The study is over.${result ? `\n\n${summarize(result)}` : ''}`);
}

export async function tell(
  problem: string,
  words: string[],
  { correct = false, ...flags }: StudyFlags & { correct?: boolean },
): Promise<void> {
  const { from } = flags;
  const isOnlyExport =
    (flags.evaluations ?? flags.front) !== undefined && from === undefined && words.length === 0;
  if (!existsSync(flags.journal))
    throw new InputError(
      `${flags.journal}: there is no such journal. A study begins with globalts ask.`,
    );
  if (!isOnlyExport && ((from === undefined) === (words.length === 0) || words.length === 1))
    throw new InputError(
      'Give an id and its answer, as in "7 1.5" or "7 mass=2 stress=210", or else --from FILE.csv.',
    );
  const {
    outcome: count,
    isOver,
    result,
  } = await withStudy(problem, flags, async (study) => {
    if (isOnlyExport) return 0;
    const { trials, problem: stated } = study;
    const all =
      from === undefined ? [answerInWords(words, stated)] : await answersInSheet(from, study);
    if (all.length === 0)
      throw new InputError(
        `${from ?? ''}: no row has a number under ${quote(neededNames(stated)[0])}.`,
      );
    // Rows that repeat what has been told are passed over, so that one sheet can grow.
    const fresh = all.filter(
      (told) => !withPlace(told, () => trials.wasTold(told.id, told.answer, told.used)),
    );
    const answers = fresh.length > 0 || correct ? fresh : all;
    // All are checked first, so that a file is taken whole or not at all.
    answers.forEach((told, k) =>
      withPlace(told, () => {
        if (answers.findIndex(({ id }) => id === told.id) < k)
          throw new Error(`The trial ${told.id} is answered twice.`);
        trials.check(told.id, told.answer, told.used, correct);
      }),
    );
    await study.settle();
    for (const { id, answer, used } of answers)
      study[correct ? 'correct' : 'tell'](id, answer as Answer, used);
    return answers.length;
  });
  if (flags.json) print(toJson({ told: count, over: isOver, result }));
  else if (isOver && result) print(`The study is over.\n\n${summarize(result)}`);
  else print(`Recorded ${count} answer(s).${result?.feasible ? ` ${standingOf(result)}` : ''}`);
}

const standingOf = ({ front, value }: Result<object>) =>
  front ? `The front has ${front.length} point(s).` : `The best so far is ${value}.`;
