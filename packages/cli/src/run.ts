import { minimize, type MinimizeOptions, type Result } from '@globalts/api';
import { candidatesCsv, minimaCsv, readCandidates } from './csv';
import { interruption } from './interruption';
import { createLogger } from './logger';
import { checkOutputs, writeOutputs, type Output } from './outputs';
import { summarize } from './summary';

interface CommonFlags extends MinimizeOptions {
  readonly logLevel: string;
}

interface RunFlags extends Omit<CommonFlags, 'candidates'> {
  readonly json?: boolean;
  readonly unordered?: boolean;
  readonly minima?: string;
  readonly candidates?: string;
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

async function runWithOutputs(
  problem: string,
  { json, unordered, minima, candidates, ...flags }: RunFlags,
  candidatesFile?: string,
): Promise<void> {
  const outputs = [
    { flag: '--minima', path: minima, render: minimaCsv },
    { flag: '--candidates', path: candidates, render: candidatesCsv },
  ].filter((output): output is Output => output.path !== undefined);
  await checkOutputs(outputs, [problem, flags.optimizer, flags.journal, candidatesFile]);

  const earlier = candidatesFile === undefined ? undefined : await readCandidates(candidatesFile);
  const result = await solveAndPrint(
    problem,
    { ...flags, candidates: earlier, ordered: !unordered },
    json ? toJson : summarize,
  );
  await writeOutputs(outputs, result);
}

export async function calculate({
  function: problem,
  ...flags
}: CommonFlags & { function: string }): Promise<void> {
  await solveAndPrint(problem, flags, ({ evaluations, seconds, value, localSearches }) =>
    [evaluations, Math.round(seconds * 1000), value, localSearches].join(' '),
  );
}

function toJson(result: Result): string {
  // JSON has no word for the one infinite value that a result can hold; this reads back as it.
  return JSON.stringify(result).replaceAll('"value":null', '"value":-1e999');
}

async function solveAndPrint(
  problem: string,
  { logLevel, ...options }: CommonFlags,
  render: (result: Result) => string,
): Promise<Result> {
  const signal = interruption();
  const logger = await createLogger(logLevel);
  try {
    const result = await withStdoutOnStderr(() =>
      minimize({ module: problem }, { ...options, logger, signal }),
    );
    process.stdout.write(`${render(result)}\n`);
    return result;
  } finally {
    if (signal.aborted) process.stderr.write(`Interrupted. ${howToResume(options)}\n`);
  }
}

function howToResume({ journal }: MinimizeOptions): string {
  return journal === undefined
    ? 'With --journal FILE a run can be resumed.'
    : `Run the same command again to resume from ${String(journal)}.`;
}

/** What the objective prints must not mix with the result. Worker threads write through here too. */
async function withStdoutOnStderr<T>(work: () => Promise<T>): Promise<T> {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = (...chunk: unknown[]) => {
    Reflect.apply(stderr.write.bind(stderr), undefined, chunk);
    // A writer that was told to wait would wait for stdout, which never drains.
    return true;
  };
  try {
    return await work();
  } finally {
    stdout.write = write;
  }
}
