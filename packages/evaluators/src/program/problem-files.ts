// The files beside a problem that its commands name. Evaluations share them, so none may write to one.
import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, parse, resolve } from 'node:path';
import { EvaluatorError } from '@globalts/core';
import { isScript, quote, type Problem, type Program } from '@globalts/core/runtime';

const LARGEST_COPY = 64 * 1024 * 1024;
const MOST_NEIGHBOURS = 1000;
const COPIES = '.globalts-copies';

export class ProblemFiles {
  /** Those that lie in the evaluation's folder. */
  private readonly own: string[];
  /** When each file that is too large to copy was last changed. */
  private readonly shared = new Map<string, number | undefined>();

  constructor(
    private readonly program: Program,
    { outputs = {} }: Problem,
  ) {
    const { templates = {}, outputFile = '' } = program;
    const files = Object.values(outputs).map(({ file = '' }) => file);
    this.own = [...Object.keys(templates), outputFile, ...files].map((name) => normalize(name));
  }

  /**
   * What a word of a command becomes in an evaluation's folder. A program, a script or a folder is
   * given by its full path. Any other file may be written to, so the evaluation gets a copy.
   */
  locate(word: string, isProgram: boolean, folder: string): string {
    const path = resolve(this.program.folder, word);
    const isName = isProgram && !/[\\/]/.test(word) && !/\.(bat|cmd|exe)$/i.test(word);
    if (
      isName ||
      isAbsolute(word) ||
      this.own.includes(normalize(word)) ||
      !existsSync(path) ||
      normalize(word) === '.'
    )
      return word;
    const status = statSync(path);
    if (isProgram || isScript(word) || !status.isFile()) return path;
    if (status.size <= LARGEST_COPY)
      return copyAmongLinks(path, join(folder, COPIES, encodeURIComponent(normalize(word))));
    if (!this.shared.has(path)) this.shared.set(path, status.mtimeMs);
    return path;
  }

  /** An input that no template makes is taken from beside the problem. */
  provide(name: string, folder: string): void {
    const [source, target] = [resolve(this.program.folder, name), join(folder, name)];
    if (existsSync(target) || !existsSync(source)) return;
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(source, target);
  }

  requireUnchanged(): void {
    for (const [path, time] of this.shared)
      if (statSync(path, { throwIfNoEntry: false })?.mtimeMs !== time)
        throw new EvaluatorError(
          `The program has written to ${quote(path)}, which all evaluations share. If that is its output, move it out of the problem's folder.`,
        );
  }
}

/** The copy lies among links to the file's neighbours, which it may include. Those of its own stem may be outputs. */
function copyAmongLinks(path: string, folder: string): string {
  const copy = join(folder, basename(path));
  if (existsSync(copy)) return copy;
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(dirname(path)).slice(0, MOST_NEIGHBOURS)) {
    const neighbour = join(dirname(path), name);
    const status =
      parse(name).name === parse(path).name
        ? statSync(neighbour, { throwIfNoEntry: false })
        : undefined;
    try {
      if (status?.isFile() && status.size <= LARGEST_COPY)
        copyFileSync(neighbour, join(folder, name), constants.COPYFILE_FICLONE);
      else symlinkSync(neighbour, join(folder, name));
    } catch {
      // Windows allows links only to some users.
    }
  }
  if (!existsSync(copy)) copyFileSync(path, copy);
  return copy;
}
