// Finds the answer in all that one run of a program has printed.
import type { Outcome } from '@globalts/core';
import { quote, type Program } from '@globalts/core/runtime';
import { hasDoubtfulCommas, outcomeOf, readNumbers, readObject, unreadable } from './output';
import { BOOKKEEPING, isMisspelling, Mentions } from './pairs';
import { LEAST_RULE } from './table';

/** Of a long log only the last lines can hold the answer, apart from those that name a number. */
const [MOST_LINES, MOST_CHARACTERS] = [5000, 4_000_000];
/** A longer line of JSON holds lists, and is read as a whole. */
const LONGEST_PAIRS = 70_000;

const MATLAB_FACTOR = /^(1\.0e[+-]\d+)\s*\*$/;
const MATLAB_HEADING = /^Columns? \d+( through \d+| and \d+)?:?$/;
const TROUBLE = /\b(error|fail|diverg|abort|exception|fatal|invalid|not converge|no convergence)/i;
/** How programs say that they have no number. */
const NO_NUMBER = /^(\*+|None|null|nil|NULL|undefined|N\/A)$/;
/** Such as 1.5kg or 1,5, but no timing, share or date. */
const SPOILT_NUMBER = /^[+-]?\d+[.,]\d+(?!\d|m?s|%|\.\d)\S*$|^[+-]?[\d.]+(e[+-]?\d+)? ?(\+\/-|±)/i;

/** What a program has printed for one point. */
export class Printout {
  lines: string[] = [];
  readonly mentions: Mentions;
  /** How many lines have come since the last that named a number. */
  sinceLastPair = Infinity;
  private characters = 0;

  constructor(wanted: readonly string[]) {
    this.mentions = new Mentions(wanted);
  }

  add(text: string): void {
    const line = text.trim();
    if (line === '') return;
    this.characters += line.length;
    if (
      this.lines.push(line) > 2 * MOST_LINES ||
      this.characters > 2 * MOST_CHARACTERS + line.length
    )
      this.forget();
    const hasPair = line.length < LONGEST_PAIRS && this.mentions.read(line);
    this.sinceLastPair = hasPair ? 0 : this.sinceLastPair + 1;
  }

  private forget(): void {
    let from = this.lines.length;
    // The line that crosses the limit is kept, since it may be a huge answer.
    for (
      this.characters = 0;
      from > 0 && this.lines.length - from < MOST_LINES && this.characters < MOST_CHARACTERS;
    )
      this.characters += this.lines[--from].length;
    this.lines = this.lines.slice(from);
    this.characters = Math.min(this.characters, MOST_CHARACTERS);
  }
}

export type Verdict = { readonly outcome: Outcome } | { readonly fault: string };

/** Reads the answers of one run. It holds them to the form of the first, so that a log line cannot stand in for a missing answer. */
export class AnswerReader {
  /** The name that stands for the value, where there is no goal. */
  private main: string | undefined = undefined;
  private form: 'numbers' | 'names' | undefined = undefined;
  private hasSeenPoints = false;

  /** `wanted` are the outputs that the goal and the limits need, and `used` those that any formula does. */
  constructor(
    private readonly program: Program,
    private readonly wanted: readonly string[],
    private readonly used: readonly string[],
    private readonly warn: (sentence: string) => void,
  ) {}

  printout(...lines: string[]): Printout {
    const printout = new Printout([...this.wanted, ...this.used]);
    for (const line of lines) printout.add(line);
    return printout;
  }

  needs(name: string): boolean {
    return this.wanted.includes(name) || name === 'value' || name === 'residuals';
  }

  /** Whether an answer has all that the goal and the limits need. */
  isComplete(outcome: Outcome): boolean {
    if (typeof outcome === 'number' || Number.isNaN(outcome.value)) return true;
    const names = this.wanted.length > 0 ? this.wanted : ['value'];
    const hasValue = (outcome.value ?? outcome.residuals ?? outcome.predicted) !== undefined;
    return names.every((name) =>
      name === 'value' ? hasValue : Object.hasOwn(outcome.outputs ?? {}, name),
    );
  }

  read(printout: Printout): Verdict {
    const { lines, mentions } = printout;
    const json = lines.findLastIndex((line) => line.startsWith('{'));
    const object = json >= 0 ? readObject(lines[json]) : undefined;
    if (object !== undefined && json === lines.length - 1) return { outcome: object };

    const rows = lines.map(readNumbers);
    const last = rows.findLastIndex((row) => row !== undefined);
    const hasWanted =
      this.wanted.some((name) => mentions.get(name)?.isInJson === false) ||
      this.misspelt(printout) !== undefined;
    const isOverruled =
      hasWanted &&
      (object === undefined || !this.wanted.every((name) => mentions.get(name)?.isInJson));
    const value = mentions.get('value');
    if (
      object !== undefined &&
      json > last &&
      !isOverruled &&
      (value?.isInJson !== false || this.wanted.length > 0)
    )
      return this.unlessTroubled(lines.slice(json + 1), object);
    const isPlain = this.wanted.length === 0;
    const prefersNames =
      hasWanted ||
      (value?.isAssigned === true && (last < lines.length - 1 || printout.sinceLastPair === 0));
    if (last >= 0 && !prefersNames && (this.form !== 'names' || Number.isNaN(rows[last]?.[0])))
      return this.readRows(lines, rows, last);
    const mayUseNames =
      this.form !== 'numbers' &&
      this.count === 1 &&
      (hasWanted || (isPlain && [...mentions.values()].some(({ isAssigned }) => isAssigned)));
    if (mayUseNames) return this.readNames(printout);
    return {
      fault:
        isPlain || lines.length === 0
          ? unreadable(lines.at(-1), this.program)
          : (mentions.faultIn(this.wanted[0]) ?? unreadable(lines.at(-1), this.program)),
    };
  }

  /** Nothing unless the line is a whole answer by itself. */
  readLine(line: string): Verdict | undefined {
    const object = line.startsWith('{') ? readObject(line) : undefined;
    if (object !== undefined) return { outcome: object };
    const numbers = readNumbers(line);
    const isWhole =
      numbers?.length === this.count || (numbers?.length === 1 && Number.isNaN(numbers[0]));
    return isWhole ? this.readRows([line], [numbers], 0) : undefined;
  }

  private get count(): number {
    return 1 + this.program.inequalities + this.program.equalities;
  }

  private readRows(
    lines: readonly string[],
    rows: readonly (readonly number[] | undefined)[],
    last: number,
  ): Verdict {
    const { count, program } = this;
    // A program that has failed need not make up its constraints.
    if (rows[last]?.length === 1 && Number.isNaN(rows[last][0]) && !(count > 1 && rows[last - 1]))
      return { outcome: NaN };
    // Fortran, R and MATLAB wrap a long list over lines.
    let [numbers, first]: [number[], number] = [[], last + 1];
    while (
      numbers.length < count &&
      first > 0 &&
      (rows[first - 1] ?? MATLAB_HEADING.test(lines[first - 1]))
    )
      numbers = [...(rows[--first] ?? []), ...numbers];
    if (numbers.length !== count) return { fault: unreadable(lines[last], program) };
    if (count > 1 && !this.hasSeenPoints && lines.slice(first, last + 1).some(hasDoubtfulCommas))
      return {
        fault: `the program printed ${quote(lines[last])}, in which a comma may be a decimal comma. Print decimal points, and blanks between the numbers.`,
      };
    this.hasSeenPoints ||= lines[last].includes('.');

    const above = lines.slice(0, first).findLastIndex((line) => !MATLAB_HEADING.test(line));
    const factor = MATLAB_FACTOR.exec(lines[above] ?? '')?.[1];
    if (factor) {
      numbers = numbers.map((number) => Number((number * Number(factor)).toPrecision(15)));
      this.warn(
        `The program prints its numbers under MATLAB's common factor, which leaves them few digits. Print them with fprintf('%.17g ', …).`,
      );
    }
    const rival = lines.findLast(
      (line, k) =>
        k < first && (rows[k]?.length === count || /^value\s*[=:]\s*[+-]?\.?\d/.test(line)),
    );
    const advice = 'Print the answer as "value = …", and send the rest to stderr.';
    if (rival !== undefined && last < lines.length - 1)
      return {
        fault: `the program printed ${quote(rival)} and ${quote(lines[last])}, and then more text, so it is unclear which is the answer. ${advice}`,
      };
    if (rival !== undefined)
      this.warn(
        `The program prints more than one line that could be its answer. The last was taken, which is wrong if that is a timing or a count. ${advice}`,
      );
    const spoilt = lines
      .slice(last + 1)
      .find(
        (line) =>
          SPOILT_NUMBER.test(line) ||
          (NO_NUMBER.test(line) && line.length < LEAST_RULE && lines.indexOf(line) > last),
      );
    if (spoilt !== undefined) return { fault: unreadable(spoilt, program) };
    this.form = 'numbers';
    return this.unlessTroubled(lines.slice(last + 1), outcomeOf(numbers, program));
  }

  private readNames(printout: Printout): Verdict {
    const { wanted, used } = this;
    const { lines, mentions } = printout;
    // Beside the outputs that were asked for, a name of several words is a sentence of the log.
    const names = [...mentions]
      .filter(
        ([name, { isAssigned }]) =>
          wanted.includes(name) ||
          used.includes(name) ||
          (isAssigned && (wanted.length === 0 || !name.includes(' '))),
      )
      .map(([name]) => name);
    const telling = names.filter((name) => !BOOKKEEPING.test(name));
    const plain = telling.filter((name) => mentions.get(name)?.isPlain);
    const candidates = plain.length > 0 ? plain : telling;
    const only = wanted.length === 0 && candidates.length === 1 ? candidates[0] : undefined;
    const main = this.main ?? (names.includes('value') ? 'value' : only);

    // The run tells a misspelt name from the first answer, and keeps that answer.
    const misspelt = this.misspelt(printout);
    const needed = wanted.length > 0 ? wanted : main === undefined ? [] : [main];
    const fault = needed.map((name) => mentions.faultIn(name)).find((each) => each !== undefined);
    if (fault !== undefined && misspelt === undefined) return { fault };
    if (needed.length === 0 && (telling.length === 0 || this.form))
      return { fault: unreadable(lines.at(-1), this.program) };
    for (const [name, line] of mentions.doubts)
      this.warn(
        `After its last ${quote(name)}, the program prints a line like ${quote(line.replace(/[+-]?\.?\d\S*/g, '…'))}, which is not taken for that output. If it should be, say under outputs where the number stands.`,
      );

    [this.main, this.form] = [wanted.length === 0 ? main : undefined, 'names'];
    const numberOf = (name: string) => mentions.get(name)?.value;
    const outputs = names
      .filter((name) => name !== 'value' && numberOf(name) !== undefined)
      .map((name) => [name, numberOf(name)]);
    const value = main === undefined ? undefined : numberOf(main);
    const outcome = {
      ...(value !== undefined && { value }),
      inequalities: [],
      equalities: [],
      outputs: Object.fromEntries(outputs) as Record<string, number>,
    };
    const after = lines.slice(Math.max(lines.length - printout.sinceLastPair, 0));
    return wanted.length > 0 ? { outcome } : this.unlessTroubled(after, outcome);
  }

  /** Before any answer: a name that is asked for and absent, while one much like it is there. */
  private misspelt({ lines, mentions }: Printout): string | undefined {
    const absent = this.form ? [] : this.wanted.filter((name) => !mentions.has(name));
    if (absent.length === 0 || lines.some((line) => TROUBLE.test(line))) return undefined;
    const others = [...mentions].filter(
      ([name, { value, isAssigned }]) =>
        value !== undefined && isAssigned && !this.wanted.includes(name),
    );
    return absent.find((name) => others.some(([other]) => isMisspelling(name, other)));
  }

  private unlessTroubled(after: readonly string[], outcome: Outcome): Verdict {
    const trouble = after.find((line) => TROUBLE.test(line));
    return trouble === undefined
      ? { outcome }
      : { fault: `the program printed ${quote(trouble)} after its numbers.` };
  }
}
