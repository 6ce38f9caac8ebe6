import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, normalize, resolve } from 'node:path';
import { InputError, type Choice } from '@globalts/core';
import { messageOf, quote, suggest, type Program } from '@globalts/core/runtime';

const PLACEHOLDER = /\{\{\s*([^{}\n]{1,200}?)\s*\}\}/g;
/** Other text in double braces may be the program's own. */
const LIKE_A_NAME = /^[A-Za-z_][\w.-]*$/;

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

/** Puts a point into a program's arguments and input files. Each place is filled once, and no shell sees it. */
export class Templates {
  /** Whether each evaluation runs in a folder of its own. */
  readonly needsFolder: boolean;
  private readonly hasPlaceholders: boolean;
  private readonly files: { target: string; text: string }[];
  private readonly command: readonly string[];

  constructor(
    program: Program,
    private readonly names: readonly string[],
    warn: (sentence: string) => void,
  ) {
    const { command, templates = {}, outputFile, folder, persistent } = program;
    this.files = Object.entries(templates).map(([target, source]) => ({
      target,
      text: readTemplate(resolve(folder, source)),
    }));
    const texts = [
      ...command.map((text) => ({ place: 'command', text })),
      ...this.files.map(({ target, text }) => ({
        place: templates[target],
        text: fromBytes(text),
      })),
    ];
    const used = texts.flatMap(({ place, text }) =>
      [...text.matchAll(PLACEHOLDER)].map(({ 1: name, index }) => {
        return {
          name,
          place:
            place === 'command' ? place : `${place}:${text.slice(0, index).split('\n').length}`,
        };
      }),
    );
    this.hasPlaceholders = this.files.length > 0 || used.some(({ name }) => names.includes(name));
    this.needsFolder = this.hasPlaceholders || outputFile !== undefined;
    if (this.needsFolder && persistent)
      throw new InputError(
        'A persistent program reads its points from its input, so it cannot have {{name}}, templates or an outputFile.',
      );

    const unknown = used.find(({ name }) => !names.includes(name) && LIKE_A_NAME.test(name));
    if (unknown && this.hasPlaceholders)
      throw new InputError(
        `${unknown.place}: {{${unknown.name}}} is no variable. ${suggest(unknown.name, names)}`,
      );
    const unused = names.filter((name) => !used.some((use) => use.name === name));
    if (unused.length > 0 && this.hasPlaceholders)
      warn(
        `No argument or template has a place for ${unused.join(', ')}, so the program never sees ${unused.length > 1 ? 'those variables' : 'that variable'}.`,
      );

    const own = [...Object.keys(templates), outputFile ?? ''].map((name) => normalize(name));
    const isProblemFile = (word: string, i: number) =>
      (i > 0 || /[\\/]/.test(word)) &&
      !['', '.'].includes(word) &&
      !own.includes(normalize(word)) &&
      existsSync(resolve(folder, word));
    this.command = command.map((word, i) =>
      this.needsFolder && isProblemFile(word, i) ? resolve(folder, word) : word,
    );
  }

  commandFor(values: readonly Choice[]): string[] {
    if (!this.hasPlaceholders) return [...this.command, ...values.map(asArgument)];
    return this.command.map((word) =>
      word.replace(
        PLACEHOLDER,
        (whole, name: string) => this.textOf(name, values, asArgument) ?? whole,
      ),
    );
  }

  write(folder: string, values: readonly Choice[]): void {
    const inBytes = (value: Choice) => Buffer.from(String(value)).toString('latin1');
    for (const { target, text } of this.files) {
      const filled = text.replace(
        PLACEHOLDER,
        (whole, name: string) => this.textOf(fromBytes(name), values, inBytes) ?? whole,
      );
      mkdirSync(dirname(join(folder, target)), { recursive: true });
      writeFileSync(join(folder, target), filled, 'latin1');
    }
  }

  private textOf(
    name: string,
    values: readonly Choice[],
    spell: (value: Choice) => string,
  ): string | undefined {
    const place = this.names.indexOf(name);
    return place < 0 ? undefined : spell(values[place]);
  }
}

const fromBytes = (text: string) => Buffer.from(text, 'latin1').toString();

/** One character for each byte, so that a file in any code page is written as it was read. */
function readTemplate(path: string): string {
  let text;
  try {
    text = readFileSync(path, 'latin1');
  } catch (cause) {
    throw new InputError(`The template ${path} cannot be read (${messageOf(cause)}).`);
  }
  if (/^(\xff\xfe|\xfe\xff)/.test(text))
    throw new InputError(`The template ${quote(path)} is in UTF-16; save it as UTF-8.`);
  return text;
}
