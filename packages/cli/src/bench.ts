import { access, constants, mkdir, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Benchmark, plotsOf, tablesOf, type BenchSettings, type Report } from '@globalts/bench';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { columns } from './columns';
import { interruption } from './interruption';
import { withStdoutOnStderr } from './streams';

export interface BenchFlags extends BenchSettings {
  readonly json?: boolean;
  readonly plots?: string;
}

export async function bench(
  suites: string[],
  { json, plots, threads = availableParallelism(), ...settings }: BenchFlags,
): Promise<void> {
  const report = await withStdoutOnStderr(async () => {
    const benchmark = await Benchmark.prepare(suites, { ...settings, threads });
    if (plots !== undefined) await prepareFolder(plots);
    return benchmark.run(interruption().stopSignal, showProgress);
  });
  process.stdout.write(`${json ? JSON.stringify(report) : asText(report)}\n`);
  if (plots === undefined) return;
  for (const [name, svg] of await plotsOf(report)) await writeFile(join(plots, name), svg);
}

async function prepareFolder(path: string): Promise<void> {
  try {
    await mkdir(path, { recursive: true });
    await access(path, constants.W_OK);
  } catch (cause) {
    throw new InputError(`--plots ${path}: this is no folder to write in (${messageOf(cause)}).`);
  }
}

function showProgress(done: number, total: number): void {
  // The cursor stays at the start of the line, so whatever comes next overwrites it.
  if (process.stderr.isTTY)
    process.stderr.write(`\x1b[K${done < total ? `${done} of ${total} trials` : ''}\r`);
}

function asText(report: Report): string {
  const parts = tablesOf(report).map(({ title, rows }) => `${title}\n${columns(rows, '  ')}`);
  if (report.trials.some(({ isMinimumKnown }) => !isMinimumKnown))
    parts.push('Where no minimum is given, the best value that any trial found stands in for it.');
  return parts.join('\n\n');
}
