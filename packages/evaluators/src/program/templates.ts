import { isUtf8 } from 'node:buffer';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, type Choice } from '@globalts/core';
import {
  commandsOf,
  messageOf,
  namesOf,
  placesIn,
  quote,
  scopeIn,
  type Problem,
  type Program,
  type Scope,
} from '@globalts/core/runtime';
import { Template, type Field } from './template';

const LARGEST_TEMPLATE = 256 * 1024 * 1024;

/** Python's argparse takes -4.2e-7 for a flag, but not -0.00000042. */
export function asArgument(value: Choice): string {
  const [, first, rest = '', exponent] =
    (typeof value === 'number' && /^-(\d)(?:\.(\d+))?e([+-]\d+)$/.exec(String(value))) || [];
  if (!exponent) return String(value);
  const power = Number(exponent);
  return power < 0
    ? `-0.${'0'.repeat(-power - 1)}${first}${rest}`
    : `-${(first + rest).padEnd(power + 1, '0')}`;
}

/** Puts a point into a program's arguments and input files. No shell sees it. */
export class Templates {
  /** Whether each evaluation runs in a folder of its own. */
  readonly needsFolder: boolean;
  readonly fields: readonly Field[];
  readonly warnings: string[] = [];
  private readonly hasPlaceholders: boolean;
  private readonly files: { target: string; template: Template; mode: number }[];
  private readonly commands: Template[][];
  private readonly names: readonly string[];
  private readonly scopeAt: (x: readonly number[]) => Scope;

  constructor(
    private readonly program: Program,
    problem: Problem,
  ) {
    const { templates = {}, folder } = program;
    const names = (this.names = namesOf(problem));
    this.scopeAt = scopeIn(problem);
    this.commands = commandsOf(program).map((words) =>
      words.map((word) => new Template(word, names, () => 'command')),
    );
    this.files = Object.entries(templates).map(([target, source]) => {
      const { text, mode } = readTemplate(resolve(folder, source));
      return {
        target,
        mode,
        template: new Template(text, names, (line) => `${source}:${line}`, fromBytes),
      };
    });
    const all = [...this.commands.flat(), ...this.files.map(({ template }) => template)];
    this.fields = all.flatMap(({ fields }) => fields);
    // Without a place for any variable, double braces in a command are the program's own.
    this.hasPlaceholders = this.files.length > 0 || this.fields.length > 0;
    this.needsFolder =
      this.hasPlaceholders ||
      (program.outputFile ??
        program.stdin ??
        program.preceding ??
        placesIn(problem.outputs).at(0)) !== undefined;
    if (this.needsFolder && program.persistent)
      throw new InputError(
        'A persistent program reads its points from its input, so it cannot have {{name}}, templates or an outputFile, nor stdin or several commands.',
      );
    this.check(all);
  }

  /** `locate` gives the path of a word that names a file. */
  commandsFor(
    x: readonly number[],
    locate: (word: string, isProgram: boolean) => string,
  ): string[][] {
    const scope = this.scopeAt(x);
    const values = this.names.map((name) => asArgument(scope(name) as Choice));
    return commandsOf(this.program).map((words, k) => {
      const filled = words.map((word, i) => {
        const text = this.hasPlaceholders ? this.commands[k][i].fill(scope, asArgument) : word;
        return text === word ? locate(word, i === 0) : text;
      });
      if (!this.hasPlaceholders) return k > 0 ? filled : [...filled, ...values];
      // An absent variable takes its argument with it, and the flag before a lone one.
      const isAbsent = (i: number) => this.commands[k].at(i)?.isAbsentIn(scope) === true;
      const isItsFlag = (i: number) =>
        /^--?\p{L}[^={]*$/u.test(words[i]) && words.at(i + 1)?.startsWith('{{') && isAbsent(i + 1);
      return filled.filter((_, i) => !isAbsent(i) && !isItsFlag(i));
    });
  }

  write(folder: string, x: readonly number[]): void {
    for (const { target, template, mode } of this.files) {
      const text = template.fill(this.scopeAt(x), String, toBytes);
      mkdirSync(dirname(join(folder, target)), { recursive: true });
      writeFileSync(join(folder, target), text, { encoding: 'latin1', mode });
    }
  }

  private check(all: readonly Template[]): void {
    const mistake = all.flatMap(({ mistakes }) => mistakes).at(0);
    if (mistake && this.hasPlaceholders) throw mistake;
    if (mistake) this.warnings.push(`${mistake.message} It is passed on as it stands.`);
    if (!this.hasPlaceholders) return;
    const foreign = all.flatMap((template) => template.foreign).at(0);
    if (foreign)
      this.warnings.push(
        `${foreign.place}: {{${foreign.text}}} is no formula of the variables, and is left as it stands. To say that you mean this, write its first braces as {{"{{"}}.`,
      );
    const used = new Set(this.fields.flatMap(({ names }) => names));
    const unused = this.names.filter((name) => !used.has(name));
    if (unused.length > 0)
      this.warnings.push(
        `No argument or template has a place for ${unused.join(', ')}, so the program never sees ${unused.length > 1 ? 'those variables' : 'that variable'}.`,
      );
  }
}

const toBytes = (text: string) => Buffer.from(text).toString('latin1');

function fromBytes(text: string): string {
  const bytes = Buffer.from(text, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : text;
}

/** One character for each byte, so that a file in any code page is written as it was read. */
function readTemplate(path: string): { text: string; mode: number } {
  let text, status;
  try {
    status = statSync(path);
    if (status.size > LARGEST_TEMPLATE) throw new Error('it is larger than 256 MiB');
    text = readFileSync(path, 'latin1');
  } catch (cause) {
    throw new InputError(`The template ${path} cannot be read (${messageOf(cause)}).`);
  }
  if (/^(\xff\xfe|\xfe\xff|[^\0]\0[^\0]\0)/.test(text))
    throw new InputError(`The template ${quote(path)} is in UTF-16; save it as UTF-8.`);
  // An editor's byte-order mark would be a solver's first keyword.
  return { text: text.replace(/^\xef\xbb\xbf/, ''), mode: 0o666 | (status.mode & 0o111) };
}
