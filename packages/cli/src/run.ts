import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { minimize, RunError, type MinimizeOptions, type Result } from '@globalts/api';
import { journalOf, nodePlatform } from '@globalts/api/internal';
import { toJson, type PartialProblem, type Space } from '@globalts/core/runtime';
import { allNamesIn, renderReport } from '@globalts/report';
import { candidatesCsv, evaluationsCsv, frontCsv, minimaCsv, readCandidates } from './csv';
import { Exit } from './exit';
import { interruption } from './interruption';
import { createLogger } from './logger';
import { checkOutputs, filesOf, requireGoalsFor, save } from './outputs';
import { displayProgress } from './progress';
import { temporaryJournal } from './report';
import { withStdoutOnStderr } from './streams';
import { summarize } from './summary';

/** It follows the run's own word on what it is waiting for. */
const HINT_MS = 400;

interface CommonFlags extends MinimizeOptions {
  readonly logLevel: string;
  readonly progress?: boolean;
}

interface RunFlags extends Omit<CommonFlags, 'candidates' | 'journal' | 'known'> {
  readonly journal?: string;
  readonly json?: boolean;
  readonly unordered?: boolean;
  readonly minima?: string;
  readonly front?: string;
  readonly candidates?: string;
  readonly report?: string;
  readonly evaluations?: string;
  readonly known?: string[];
}

export async function run(problem: string, flags: RunFlags): Promise<void> {
  await runWithOutputs(problem, flags);
}

export async function filter(
  problem: string,
  candidatesFile: string,
  flags: RunFlags,
): Promise<void> {
  await runWithOutputs(problem, { optimizer: 'Ssa', ...flags }, candidatesFile);
}

export async function calculate({
  function: problem,
  ...flags
}: CommonFlags & { function: string }): Promise<void> {
  const { evaluations, seconds, value, localSearches } = await solve(problem, flags);
  print([evaluations, Math.round(seconds * 1000), value, localSearches].join(' '));
}

async function runWithOutputs(
  problem: string,
  { json, unordered, minima, front, candidates, report, evaluations, ...flags }: RunFlags,
  candidatesFile?: string,
): Promise<void> {
  const writes = (minima ?? front ?? candidates ?? report ?? evaluations) !== undefined;
  const stated: PartialProblem = writes
    ? await withStdoutOnStderr(() => nodePlatform.readProblem(problem))
    : {};
  const files = filesOf(stated);
  requireGoalsFor(front, stated);
  await checkOutputs(
    [
      { flag: '--minima', path: minima },
      { flag: '--front', path: front },
      { flag: '--candidates', path: candidates },
      { flag: '--report', path: report },
      { flag: '--evaluations', path: evaluations },
    ],
    [problem, flags.optimizer, flags.journal, ...(flags.known ?? []), candidatesFile, ...files],
  );
  const earlier =
    candidatesFile === undefined
      ? undefined
      : await readCandidates(candidatesFile, await spaceOf(problem));
  const kept = (await journalOf(flags, nodePlatform))?.toString();
  const journal = kept ?? ((report ?? evaluations) === undefined ? undefined : temporaryJournal());

  async function writeOutputs(result: Result<object> | undefined): Promise<void> {
    const names = result ? allNamesIn(result.x, stated) : [];
    if (result && minima) await save(minima, await minimaCsv(result, names));
    if (result && front) await save(front, await frontCsv(result, names));
    if (result && candidates) await save(candidates, await candidatesCsv(result, names));
    if (journal && evaluations) await save(evaluations, evaluationsCsv(journal));
    if (journal && report) await save(report, await renderReport(journal, basename(problem)));
  }

  try {
    const options = {
      ...flags,
      ...(await recalledBudget(kept, flags)),
      journal,
      candidates: earlier,
      ordered: !unordered,
    };
    const result = await solve(problem, options);
    // The space only serves to round by, and the file may have changed during a long run.
    print(json ? toJson(result) : summarize(result, await spaceOf(problem).catch(() => undefined)));
    await writeOutputs(result);
    if (result.stopReason === 'outage') process.exitCode = Exit.failed;
  } catch (error) {
    // What a failed run found is worth keeping, but its own error is the one to show.
    if (error instanceof RunError)
      await writeOutputs(error.result as Result<object> | undefined).catch(() => undefined);
    throw error;
  } finally {
    if (interruption().stopSignal.aborted)
      process.stderr.write(`Interrupted. ${howToResume(kept)}\n`);
  }
}

/** A run that is resumed without any limit keeps its budget. A config may state one of its own. */
async function recalledBudget(
  journal: string | undefined,
  { maxEvaluations, maxSeconds, optimizer }: RunFlags,
) {
  const mayHaveLimit = typeof optimizer === 'string' && existsSync(optimizer);
  if (journal === undefined || (maxEvaluations ?? maxSeconds) !== undefined || mayHaveLimit)
    return {};
  return {
    maxEvaluations: (await nodePlatform.recallOptions(journal)).maxEvaluations as
      number | undefined,
  };
}

async function solve(
  problem: string,
  { logLevel, progress, ...options }: CommonFlags,
): Promise<Result> {
  const signals = interruption();
  const logger = await createLogger(logLevel);
  const hint = () =>
    setTimeout(
      () => logger.warn('A second Ctrl-C ends the evaluations that are under way.'),
      HINT_MS,
    ).unref();
  signals.stopSignal.addEventListener('abort', hint);
  const display = progress ? displayProgress(process.stderr) : undefined;
  try {
    return await withStdoutOnStderr(() =>
      minimize({ module: problem }, { ...options, ...signals, logger, onProgress: display?.show }),
    );
  } catch (error) {
    // The stack of the user's own code is there for those who ask.
    if (error instanceof Error && error.cause instanceof Error)
      logger.debug(error.cause.stack ?? '');
    throw error;
  } finally {
    display?.close();
  }
}

async function spaceOf(problem: string): Promise<Space> {
  const { bounds = [], variables } = await withStdoutOnStderr(() =>
    nodePlatform.readProblem(problem),
  );
  return { bounds, variables };
}

const print = (text: string) => process.stdout.write(`${text}\n`);

function howToResume(journal: string | undefined): string {
  return journal === undefined
    ? 'With --journal FILE a run can be resumed.'
    : `Run the same command again to resume from ${journal}.`;
}
