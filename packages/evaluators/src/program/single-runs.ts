import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EvaluatorError, type Answer } from '@globalts/core';
import { messageOf, placesIn, quote, type Problem, type Program } from '@globalts/core/runtime';
import type { Child, Children } from './child';
import { findOutputs, noFile, readPieces } from './extraction';
import type { Finding } from './finders';
import { LineSplitter, LONGEST_JSON } from './lines';
import { ProblemFiles } from './problem-files';
import type { AnswerReader, Printout, Verdict } from './reading';
import { Tails, withinTime, type StreamName } from './tails';
import type { Templates } from './templates';

export interface ProgramParts {
  readonly program: Program;
  readonly children: Children;
  readonly reader: AnswerReader;
  readonly timeoutSeconds: number | undefined;
}

const logIn = (folder: string, stream: StreamName) => join(folder, `globalts-${stream}.txt`);

/** Starts a program anew for each point, and reads what it leaves. */
export class SingleRuns {
  private readonly files: ProblemFiles;

  constructor(
    private readonly parts: ProgramParts,
    private readonly problem: Problem,
    private readonly templates: Templates,
    private readonly onFound?: (name: string, finding: Finding) => void,
  ) {
    this.files = new ProblemFiles(parts.program, problem);
  }

  /** Without a folder of its own, it runs in that of the problem. */
  async run(x: readonly number[], folder: string | undefined): Promise<Answer> {
    const { program, reader, timeoutSeconds } = this.parts;
    const places = placesIn(this.problem.outputs);
    const printout = reader.printout();
    const running = { tails: new Tails(), child: undefined as Child | undefined, isKilled: false };
    const kill = () => {
      running.isKilled = true;
      running.child?.kill();
    };
    const onLine =
      places.length === 0 && program.outputFile === undefined
        ? (line: string) => printout.add(line)
        : undefined;
    await withinTime(
      timeoutSeconds,
      { kill, tails: running.tails },
      this.runCommands(x, folder, running, onLine),
    );
    this.files.requireUnchanged();

    const pathOf = (file = program.outputFile) =>
      file === undefined ? logIn(folder ?? '', 'stdout') : join(folder ?? '', file);
    if (places.length > 0) return this.answerFrom(await findOutputs(places, pathOf), running.tails);
    const isThere = program.outputFile === undefined || (await readInto(printout, pathOf()));
    const verdict: Verdict = isThere
      ? reader.read(printout)
      : { fault: noFile(program.outputFile ?? '') };
    for (const [name, { value, line }] of this.onFound ? printout.mentions : [])
      if (value !== undefined) this.onFound?.(name, { value, line });
    if ('fault' in verdict) throw running.tails.explain(verdict.fault);
    return verdict.outcome;
  }

  private async runCommands(
    x: readonly number[],
    folder: string | undefined,
    running: { tails: Tails; child: Child | undefined; isKilled: boolean },
    onLine: ((line: string) => void) | undefined,
  ): Promise<void> {
    const { program, children } = this.parts;
    const { tails } = running;
    const commands = this.prepare(x, folder);
    let logFault: unknown;
    const onOutput = (stream: StreamName, bytes: Buffer) => {
      try {
        if (folder !== undefined) appendFileSync(logIn(folder, stream), bytes);
      } catch (error) {
        logFault ??= error;
      }
    };
    for (const command of commands) {
      const input = program.stdin === undefined ? undefined : join(folder ?? '', program.stdin);
      const hasInput = input !== undefined && existsSync(input);
      if (input !== undefined && !hasInput && command === commands.at(-1))
        throw tails.explain(
          `there is no file ${quote(program.stdin)} for stdin. Name it in templates, or put it beside the problem.`,
        );
      const launch = { command, folder: folder ?? program.folder, problemFolder: program.folder };
      running.child = children.start({
        ...launch,
        input: hasInput ? { file: input } : undefined,
        tails,
        onLine,
        onOutput,
      });
      const mishap = await running.child.ended;
      const who = commands.length > 1 ? `the command ${quote(command[0])}` : 'the program';
      if (mishap !== undefined || running.isKilled)
        throw tails.explain(`${who} ${mishap ?? 'was ended'}.`);
    }
    if (logFault !== undefined)
      throw tails.explain(`its output could not be kept (${messageOf(logFault)}).`);
  }

  private prepare(x: readonly number[], folder: string | undefined): string[][] {
    const { templates, files } = this;
    const { stdin } = this.parts.program;
    if (folder === undefined) return templates.commandsFor(x, (word) => word);
    try {
      templates.write(folder, x);
      for (const stream of ['stdout', 'stderr'] as const) writeFileSync(logIn(folder, stream), '');
      if (stdin !== undefined) files.provide(stdin, folder);
      return templates.commandsFor(x, (word, isProgram) => files.locate(word, isProgram, folder));
    } catch (cause) {
      if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
      throw new EvaluatorError(`The input files could not be written (${messageOf(cause)}).`, {
        cause,
      });
    }
  }

  private answerFrom(findings: ReadonlyMap<string, Finding>, tails: Tails): Answer {
    const fields = new Map<string, number | number[]>();
    const faults = [];
    for (const [name, finding] of findings) {
      this.onFound?.(name, finding);
      if (!('fault' in finding)) fields.set(name, finding.value);
      else if (this.parts.reader.needs(name)) faults.push(finding.fault);
    }
    if (faults.length > 0) throw tails.explain(faults[0]);
    return Object.fromEntries(fields);
  }
}

/** Resolves to false if there is no such file. */
async function readInto(printout: Printout, path: string): Promise<boolean> {
  const lines = new LineSplitter((line) => printout.add(line));
  // A file of JSON is often spread over lines, so one that begins like that is held back.
  let held: string | undefined = '';
  const exists = await readPieces(path, (text) => {
    const whole = (held ?? '') + text;
    const holds: boolean =
      held !== undefined && whole.length <= LONGEST_JSON && (held !== '' || /^\s*\{/.test(text));
    held = holds ? whole : undefined;
    if (!holds) lines.push(whole);
  });
  const rest = (held as string | undefined) ?? '';
  const isOneObject = rest.trimEnd().endsWith('}') && !/\}\s*\{/.test(rest);
  lines.push(isOneObject ? rest.trim().replace(/[\r\n]+/g, ' ') : rest);
  lines.end();
  return exists;
}
