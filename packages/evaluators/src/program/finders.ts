// Each finder follows one output through the lines of a file, and keeps only its latest candidate.
import { quote, type OutputSpec } from '@globalts/core/runtime';
import { readValue } from './output';
import { Mentions } from './pairs';
import { mayHideColumns, numberIn, rowIn } from './table';

const LONGEST_LIST = 10_000_000;

export type Finding =
  | { readonly value: number | number[]; readonly line: string; readonly lineNumber?: number }
  | { readonly fault: string };

interface Finder {
  take(line: string, lineNumber: number): void;
  readonly finding: Finding;
}

/** Follows an output from the last line that holds its `after`. */
export class OutputFinder {
  private finder: Finder | undefined;
  private lineNumber = 0;

  constructor(
    readonly name: string,
    readonly spec: OutputSpec,
  ) {
    this.finder = spec.after === undefined ? this.begin() : undefined;
  }

  get finding(): Finding {
    const { name, finder } = this;
    const { file, after } = this.spec;
    const finding = finder?.finding ?? { fault: `no line contains ${quote(after)}` };
    if (!('fault' in finding)) return finding;
    const where = file === undefined ? 'what the program printed' : quote(file);
    const from = finder && after !== undefined ? `, after ${quote(after)}` : '';
    return {
      fault: `the output ${quote(name)} was looked for in ${where}${from}, but ${finding.fault}.`,
    };
  }

  take(line: string): void {
    const { after } = this.spec;
    this.lineNumber++;
    if (after !== undefined && line.includes(after)) this.finder = this.begin();
    else this.finder?.take(line, this.lineNumber);
  }

  private begin(): Finder {
    const { pattern, column, row = 'last' } = this.spec;
    if (pattern !== undefined) return new MatchFinder(pattern, row);
    return column === undefined ? new PairFinder(this.name) : new CellFinder(column, row);
  }
}

type Row = NonNullable<OutputSpec['row']>;

/** Of a series of rows or matches, keeps the one that is asked for, or all. */
abstract class SeriesFinder implements Finder {
  protected count = 0;
  private readonly list: number[] = [];
  private kept: Finding | undefined = undefined;

  constructor(private readonly row: Row) {}

  get finding(): Finding {
    return this.kept ?? { fault: this.shortfall(this.row) };
  }

  abstract take(line: string, lineNumber: number): void;

  protected abstract shortfall(row: Row): string;

  /** `reading` is a number, or why there is none. */
  protected offer(reading: number | string, line: string, lineNumber: number): void {
    const { row, list, kept } = this;
    this.count++;
    if (row === 'all' ? kept && 'fault' in kept : row !== 'last' && row !== this.count) return;
    if (typeof reading === 'string')
      this.kept = {
        fault: `line ${lineNumber}, ${quote(line.trim().replace(/\s+/g, ' '))}, ${reading}`,
      };
    else if (row !== 'all') this.kept = { value: reading, line, lineNumber };
    else if (list.push(reading) > LONGEST_LIST)
      this.kept = { fault: `it has more than ${LONGEST_LIST} rows` };
    else this.kept ??= { value: list, line, lineNumber };
  }
}

class MatchFinder extends SeriesFinder {
  private readonly expression: RegExp;

  constructor(
    private readonly pattern: string,
    row: Row,
  ) {
    super(row);
    this.expression = new RegExp(pattern, 'dg');
  }

  take(line: string, lineNumber: number): void {
    const { expression } = this;
    for (let match; (match = expression.exec(line));) {
      if (match[0] === '') expression.lastIndex++;
      const [text, rest] = [
        match.at(1) ?? '',
        line.slice(match.indices?.at(1)?.[1] ?? line.length),
      ];
      // The group may have stopped short of the exponent, or of the decimals.
      const exponent = /^ ?[ED][+-]\d+|^[ED]\d+/i.exec(rest)?.[0] ?? '';
      const isCut = /^[.,]\d/.test(rest) && /^[+-]?\d+$/.test(text);
      const word = text.trim().replace(/[,;]$/, '') + exponent;
      const value = isCut ? undefined : readValue(word.replace(/ (?=[ED][+-])/i, ''));
      const fault = isCut ? 'only a part of a number' : 'no number';
      this.offer(
        value ?? `has ${quote(text)} for the pattern's group, which is ${fault}`,
        line,
        lineNumber,
      );
    }
  }

  protected shortfall(row: Row): string {
    const pattern = `the pattern ${quote(this.pattern)}`;
    return this.count === 0
      ? `no line matches ${pattern}`
      : `${pattern} has ${this.count} match(es), and not ${row}`;
  }
}

class CellFinder extends SeriesFinder {
  /** That of the first row. */
  private width: number | undefined = undefined;
  private isOver = false;

  constructor(
    private readonly column: number,
    row: Row,
  ) {
    super(row);
  }

  take(line: string, lineNumber: number): void {
    const cells = this.isOver ? undefined : rowIn(line, this.width);
    if (cells) this.offer(this.read(cells, line), line, lineNumber);
    this.isOver = !cells && this.count > 0;
    this.width ??= cells?.length;
  }

  protected shortfall(row: Row): string {
    return this.count === 0
      ? 'no line begins with a number'
      : `the table has ${this.count} row(s), and not ${row}`;
  }

  private read(cells: readonly string[], line: string): number | string {
    const { column } = this;
    if (column > cells.length) return `has ${cells.length} column(s), and not ${column}`;
    if (cells.length !== this.width && cells.slice(0, column - 1).some(mayHideColumns))
      return `has fields that overflow, so its column ${column} cannot be told`;
    const cell = cells[column - 1];
    return numberIn(cell, line) ?? `has ${quote(cell)} in column ${column}, which is no number`;
  }
}

class PairFinder implements Finder {
  private readonly mentions: Mentions;

  constructor(private readonly name: string) {
    this.mentions = new Mentions([name]);
  }

  get finding(): Finding {
    const { value, line } = this.mentions.get(this.name) ?? {};
    if (line === undefined) return { fault: `there is no line like "${this.name} = 1.5"` };
    return value === undefined
      ? { fault: `its last line, ${quote(line)}, has no number that can be read` }
      : { value, line };
  }

  take(line: string): void {
    if (line.trim() !== '') this.mentions.read(line.trim());
  }
}
