// Reads the files of an evaluation, each once and piece by piece.
import { open } from 'node:fs/promises';
import { createContext, Script } from 'node:vm';
import { quote, type OutputSpec } from '@globalts/core/runtime';
import { OutputFinder, type Finding } from './finders';
import { Decoder, LineSplitter } from './lines';

const PIECE_BYTES = 256 * 1024;
/** A pattern that needs this long for one piece is backtracking. */
const PATTERN_SECONDS = 2;

/** Gives a file's text to `take`. Resolves to false if there is no such file. */
export async function readPieces(path: string, take: (text: string) => void): Promise<boolean> {
  const file = await open(path).catch(() => undefined);
  if (!file) return false;
  try {
    if (!(await file.stat()).isFile()) return false;
    const [decoder, buffer] = [new Decoder(), Buffer.allocUnsafe(PIECE_BYTES)];
    for (let length; (length = (await file.read(buffer)).bytesRead) > 0;)
      take(decoder.decode(buffer.subarray(0, length)));
    return true;
  } finally {
    await file.close();
  }
}

let guard: { context: { work?: () => void }; script: Script } | undefined;

/** Only a script's timeout can interrupt a regular expression. Returns whether the work was done. */
function finishesInTime(work: () => void): boolean {
  const { context, script } = (guard ??= {
    context: createContext({}),
    script: new Script('work()'),
  });
  context.work = work;
  try {
    script.runInContext(context, { timeout: 1000 * PATTERN_SECONDS });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  }
}

/** `pathOf` gives the path of an output's `file`, which is absent for what the program printed. */
export async function findOutputs(
  places: readonly (readonly [string, OutputSpec])[],
  pathOf: (file: string | undefined) => string,
): Promise<Map<string, Finding>> {
  const finders = places.map(([name, spec]) => new OutputFinder(name, spec));
  const faults = new Map<OutputFinder, string>();
  for (const file of new Set(finders.map(({ spec }) => spec.file))) {
    const group = finders.filter(({ spec }) => spec.file === file);
    const lines: string[] = [];
    const splitter = new LineSplitter((line) => lines.push(line));
    const handOn = () => {
      for (const finder of group.filter((each) => !faults.has(each))) {
        const { name, spec } = finder;
        const work = () => lines.forEach((line) => finder.take(line));
        if (spec.pattern === undefined) work();
        else if (!finishesInTime(work))
          faults.set(
            finder,
            `the pattern ${quote(spec.pattern)} of ${quote(name)} took over ${PATTERN_SECONDS} s for a few lines. Begin it with a fixed text, and do not repeat a group that itself repeats.`,
          );
      }
      lines.length = 0;
    };
    const exists = await readPieces(pathOf(file), (text) => {
      splitter.push(text);
      handOn();
    });
    splitter.end();
    handOn();
    if (!exists) for (const finder of group) faults.set(finder, noFile(file ?? 'stdout'));
  }
  const findingOf = (finder: OutputFinder, fault = faults.get(finder)) =>
    fault === undefined ? finder.finding : { fault };
  return new Map(finders.map((finder) => [finder.name, findingOf(finder)]));
}

export const noFile = (name: string) => `the program wrote no file ${quote(name)} in its folder.`;
