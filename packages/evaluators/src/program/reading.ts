// Finds the answer in all that one run of a program has printed.
import type { Outcome } from '@globalts/core';
import { quote, type Program } from '@globalts/core/runtime';
import {
  hasDoubtfulCommas,
  outcomeOf,
  readNumbers,
  readObject,
  readValue,
  unreadable,
} from './output';

/** Of a long log only the last lines can hold the answer, apart from those that name a number. */
const MOST_LINES = 5000;
const MOST_NAMES = 10_000;

const NAMED =
  /^(?<name>[A-Za-z_][\w.()[\] -]{0,80}?)\s*(?<sign>[=:])\s*(?<word>[^\s;]+?)[,;]?(?:\s+(?<rest>.*))?$/;
const MATLAB_FACTOR = /^(1\.0e[+-]\d+)\s*\*$/;
const MATLAB_HEADING = /^Columns? \d+( through \d+| and \d+)?:?$/;
const TROUBLE = /\b(error|fail|diverg|abort|exception|fatal|invalid|not converge|no convergence)/i;
const BOOKKEEPING = /time|elapsed|second|duration|iter|step|seed|progress/i;

/** What a program has printed for one point. */
export class Printout {
  lines: string[] = [];
  readonly named = new Map<string, number>();
  /** The same for lines like `name: 1.5`, which count only where the name is asked for. */
  readonly labelled = new Map<string, number>();

  static of(lines: readonly string[]): Printout {
    const printout = new Printout();
    for (const line of lines) printout.add(line);
    return printout;
  }

  add(line: string): void {
    if (this.lines.push(line) > 2 * MOST_LINES) this.lines = this.lines.slice(-MOST_LINES);
    const pair = readPair(line);
    const into = pair?.sign === '=' ? this.named : this.labelled;
    if (pair && into.size < MOST_NAMES) into.set(pair.name, pair.value);
  }
}

function readPair(line: string): { name: string; sign: string; value: number } | undefined {
  const {
    name,
    sign,
    word,
    rest = '',
  } = (line.length < 1000 ? NAMED.exec(line)?.groups : undefined) ?? {};
  // What follows may be a unit or a remark, but not more of the number.
  const value = word && !/^[\d.,+*/-]/.test(rest) ? readValue(word) : undefined;
  return value === undefined ? undefined : { name, sign, value };
}

export type Verdict = { readonly outcome: Outcome } | { readonly fault: string };

/** Reads the answers of one run. It holds them to the form of the first, so that a log line cannot stand in for a missing answer. */
export class AnswerReader {
  private names: readonly string[] | undefined = undefined;
  private form: 'numbers' | 'names' | undefined = undefined;
  private hasSeenPoints = false;

  /** `wanted` are the outputs that the goal and the limits name. */
  constructor(
    private readonly program: Program,
    private readonly wanted: readonly string[],
    private readonly warn: (sentence: string) => void,
  ) {}

  read(printout: Printout): Verdict {
    const { lines, named, labelled } = printout;
    const json = lines.findLastIndex((line) => line.startsWith('{'));
    const object = json >= 0 ? readObject(lines[json]) : undefined;
    if (object !== undefined && json === lines.length - 1) return { outcome: object };

    const rows = lines.map(readNumbers);
    const last = rows.findLastIndex((row) => row !== undefined);
    const hasWanted = this.wanted.some((name) => named.has(name) || labelled.has(name));
    if (object !== undefined && json > last && !hasWanted)
      return this.unlessTroubled(lines.slice(json + 1), object);
    const isPlain = this.wanted.length === 0;
    const prefersNames = hasWanted || (named.has('value') && last < lines.length - 1);
    if (last >= 0 && !prefersNames && (this.form !== 'names' || Number.isNaN(rows[last]?.[0])))
      return this.readRows(lines, rows, last);
    const mayUseNames =
      this.form !== 'numbers' && this.count === 1 && (hasWanted || (isPlain && named.size > 0));
    if (mayUseNames) return this.readNames(printout);
    return {
      fault:
        isPlain || lines.length === 0
          ? unreadable(lines.at(-1), this.program)
          : this.lacking(this.wanted[0]),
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
      (line, k) => k < first && (rows[k]?.length === count || readPair(line)?.name === 'value'),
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
    this.form = 'numbers';
    return this.unlessTroubled(lines.slice(last + 1), outcomeOf(numbers, program));
  }

  private readNames({ lines, named, labelled }: Printout): Verdict {
    const { wanted } = this;
    const all = new Map([...[...labelled].filter(([name]) => wanted.includes(name)), ...named]);
    const telling = [...all.keys()].filter((name) => !BOOKKEEPING.test(name));
    // Beside the outputs that were asked for, a name of several words is a sentence of the log.
    const isOutput = (name: string) =>
      wanted.length === 0 || wanted.includes(name) || !name.includes(' ');
    const names = this.names ?? [...all.keys()].filter(isOutput);
    const main = names.includes('value')
      ? 'value'
      : wanted.length === 0 && telling.length === 1
        ? telling[0]
        : undefined;
    const lacking = [...wanted, ...(main === undefined ? [] : [main])].find(
      (name) => !all.has(name) || !names.includes(name),
    );
    if (lacking !== undefined) return { fault: this.lacking(lacking) };
    if (wanted.length === 0 && telling.length === 0)
      return { fault: unreadable(lines.at(-1), this.program) };
    if (this.names && wanted.length === 0 && main === undefined)
      return { fault: unreadable(lines.at(-1), this.program) };

    [this.names, this.form] = [names, 'names'];
    const outputs = Object.fromEntries(
      names.filter((name) => name !== 'value').map((name) => [name, all.get(name) ?? NaN]),
    );
    const outcome = {
      ...(main !== undefined && { value: all.get(main) }),
      inequalities: [],
      equalities: [],
      outputs,
    };
    const last = lines.findLastIndex((line) => readPair(line) !== undefined);
    return wanted.length > 0 ? { outcome } : this.unlessTroubled(lines.slice(last + 1), outcome);
  }

  private unlessTroubled(after: readonly string[], outcome: Outcome): Verdict {
    const trouble = after.find((line) => TROUBLE.test(line));
    return trouble === undefined
      ? { outcome }
      : { fault: `the program printed ${quote(trouble)} after its numbers.` };
  }

  private lacking(name: string): string {
    return `the program printed no line like "${name} = 1.5", and no JSON with that field.`;
  }
}
