import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Choice, Outcome } from '@globalts/core';
import { quote, type Program } from '@globalts/core/runtime';
import type { Children } from './child';
import { LineSplitter, withinTime } from './lines';
import { Printout, type AnswerReader } from './reading';
import type { Templates } from './templates';

export interface ProgramParts {
  readonly program: Program;
  readonly children: Children;
  readonly reader: AnswerReader;
  readonly timeoutSeconds: number | undefined;
}

/** Starts the program for one point, in `folder` if that is given, and reads what it leaves. */
export async function runOnce(
  { program, children, reader, timeoutSeconds }: ProgramParts,
  templates: Templates,
  values: readonly Choice[],
  folder: string | undefined,
): Promise<Outcome> {
  const { outputFile } = program;
  const printout = new Printout();
  if (folder !== undefined) templates.write(folder, values);
  const child = children.start({
    command: templates.commandFor(values),
    folder: folder ?? program.folder,
    problemFolder: program.folder,
    hasInput: false,
    onLine: (line) => outputFile === undefined && printout.add(line),
  });
  const mishap = await withinTime(timeoutSeconds, child, child.ended);
  if (mishap !== undefined) throw child.stderr.explain(`the program ${mishap}.`);

  if (outputFile !== undefined) {
    const text = await readFile(join(folder ?? '', outputFile), 'utf8').catch(() => {
      throw child.stderr.explain(`the program wrote no file ${quote(outputFile)} in its folder.`);
    });
    // A file of JSON is often spread over lines.
    const whole =
      /^\s*\{[^]*\}\s*$/.test(text) && !/\}\s*\{/.test(text)
        ? text.replace(/\s*[\r\n]\s*/g, ' ')
        : text;
    new LineSplitter((line) => printout.add(line)).push(`${whole}\n`);
  }
  const verdict = reader.read(printout);
  if ('fault' in verdict) throw child.stderr.explain(verdict.fault);
  return verdict.outcome;
}
