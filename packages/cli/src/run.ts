import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { minimize, RunError, type MinimizeOptions, type Result } from '@globalts/api';
import { toJson } from '@globalts/core/runtime';
import { renderReport } from '@globalts/report';
import { candidatesCsv, minimaCsv, readCandidates } from './csv';
import { interruption } from './interruption';
import { createLogger } from './logger';
import { checkOutputs } from './outputs';
import { displayProgress } from './progress';
import { temporaryJournal } from './report';
import { withStdoutOnStderr } from './streams';
import { summarize } from './summary';

interface CommonFlags extends MinimizeOptions {
  readonly logLevel: string;
  readonly progress?: boolean;
}

interface RunFlags extends Omit<CommonFlags, 'candidates' | 'journal'> {
  readonly journal?: string;
  readonly json?: boolean;
  readonly unordered?: boolean;
  readonly minima?: string;
  readonly candidates?: string;
  readonly report?: string;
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
  { json, unordered, minima, candidates, report, ...flags }: RunFlags,
  candidatesFile?: string,
): Promise<void> {
  await checkOutputs(
    [
      { flag: '--minima', path: minima },
      { flag: '--candidates', path: candidates },
      { flag: '--report', path: report },
    ],
    [problem, flags.optimizer, flags.journal, candidatesFile],
  );
  const earlier = candidatesFile === undefined ? undefined : await readCandidates(candidatesFile);
  const journal = flags.journal ?? (report === undefined ? undefined : temporaryJournal());

  async function writeOutputs(result: Result<object> | undefined): Promise<void> {
    if (result && minima) await writeFile(minima, await minimaCsv(result));
    if (result && candidates) await writeFile(candidates, await candidatesCsv(result));
    if (journal && report) await writeFile(report, await renderReport(journal, basename(problem)));
  }

  try {
    const options = { ...flags, journal, candidates: earlier, ordered: !unordered };
    const result = await solve(problem, options);
    print(json ? toJson(result) : summarize(result));
    await writeOutputs(result);
  } catch (error) {
    // What a failed run found is worth keeping, but its own error is the one to show.
    if (error instanceof RunError)
      await writeOutputs(error.result as Result<object> | undefined).catch(() => undefined);
    throw error;
  } finally {
    if (interruption().aborted)
      process.stderr.write(`Interrupted. ${howToResume(flags.journal)}\n`);
  }
}

async function solve(
  problem: string,
  { logLevel, progress, ...options }: CommonFlags,
): Promise<Result> {
  const signal = interruption();
  const logger = await createLogger(logLevel);
  const display = progress ? displayProgress(process.stderr) : undefined;
  try {
    return await withStdoutOnStderr(() =>
      minimize({ module: problem }, { ...options, logger, signal, onProgress: display?.show }),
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

const print = (text: string) => process.stdout.write(`${text}\n`);

function howToResume(journal: string | undefined): string {
  return journal === undefined
    ? 'With --journal FILE a run can be resumed.'
    : `Run the same command again to resume from ${journal}.`;
}
