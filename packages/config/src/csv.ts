// Tables as spreadsheets save them: with any delimiter, decimal commas, a title, and extra columns.
import { InputError } from '@globalts/core';
import { quote, readNumber, shortList } from '@globalts/core/runtime';
import { readTextFile } from './text-file';

/** A million rows of a few numbers. */
const MAX_TABLE_BYTES = 256 * 1024 * 1024;
const DELIMITERS = [',', ';', '\t', '|'];
/** The header is looked for among this many first rows. */
const MOST_TITLE_ROWS = 20;

const GROUPED = /^[+-]?[1-9]\d{0,2}(?<mark>[.,])\d{3}$/;
const WITH_COMMA = /^[+\u2212-]?(\d+|[1-9]\d{0,2}([.\s]\d{3})+)?,\d+(e[+-]?\d+)?$/i;
const WITH_POINT = /^[+\u2212-]?(\d+|[1-9]\d{0,2}(,\d{3})+)?\.\d+([ed][+-]?\d+)?$/i;

export interface Row {
  readonly place: string;
  readonly cells: readonly string[];
}

export class Table {
  /** Which mark is the decimal one, as far as the cells tell. */
  private readonly marks: { comma: boolean; point: boolean };

  constructor(
    readonly header: readonly string[],
    readonly rows: readonly Row[],
    private readonly delimiter: string,
  ) {
    const shows = (pattern: RegExp) =>
      rows.some(({ cells }) => cells.some((cell) => pattern.test(cell) && !GROUPED.test(cell)));
    this.marks = { comma: shows(WITH_COMMA), point: shows(WITH_POINT) };
  }

  /** The first column of this name from `from` on, in any letter case if none has it exactly; or -1. */
  columnOf(name: string, from = 0): number {
    const exact = this.header.indexOf(name, from);
    return exact >= 0
      ? exact
      : this.header.findIndex((each, k) => k >= from && each.toLowerCase() === name.toLowerCase());
  }

  /** Nothing if the cell is no number. It throws if it could be either of two. */
  numberAt({ cells, place }: Row, column: number): number | undefined {
    const cell = cells.at(column) ?? '';
    if (/^([+-]?nan|#n\/a|#num!|na)$/i.test(cell)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(cell)) return cell.startsWith('-') ? -Infinity : Infinity;
    const { comma, point } = this.marks;
    const mark = GROUPED.exec(cell)?.groups?.mark;
    const isClear = mark === '.' ? !comma : !point && (comma || this.delimiter === ';');
    if (mark !== undefined && !isClear)
      throw new InputError(
        `${place}: in ${quote(cell)}, under ${quote(this.header[column])}, the "${mark}" may be a decimal mark or part thousands. Save the file without separators for thousands, and with one decimal mark throughout.`,
      );
    if (WITH_COMMA.test(cell)) return readNumber(cell.replace(/[.\s]/g, '').replace(',', '.'));
    return readNumber(WITH_POINT.test(cell) ? cell.replaceAll(',', '') : cell);
  }

  requireNumber(row: Row, column: number): number {
    const number = this.numberAt(row, column);
    if (number !== undefined) return number;
    throw new InputError(
      `${row.place}: ${quote(this.header[column])} must be a number; received ${quote(row.cells.at(column) ?? '')}.`,
    );
  }
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. */
const tidy = (cell: string) => cell.trim().replace(/^'(?=[=+\-@\t\r])/, '');

/** The header is the first row that has all the `needed` names. */
export async function readTable(path: string, needed: readonly string[]): Promise<Table> {
  const { default: Papa } = await import('papaparse');
  const { text: whole } = await readTextFile(path, MAX_TABLE_BYTES);
  const stated = /^"?sep=(.)"?[^\n]*/i.exec(whole);
  const text = whole.slice(stated?.[0].length ?? 0);
  const parse = (delimiter: string, preview = 0) =>
    Papa.parse<string[]>(text, { delimiter, preview, newline: '\n' });
  const missingIn = (cells: readonly string[]) =>
    needed.filter((name) => !cells.some((cell) => tidy(cell).toLowerCase() === name.toLowerCase()));

  const [best] = (stated ? [stated[1]] : DELIMITERS)
    .flatMap((delimiter) =>
      parse(delimiter, MOST_TITLE_ROWS).data.map((cells, line) => ({
        delimiter,
        line,
        cells,
        missing: missingIn(cells),
      })),
    )
    .sort(
      (a, b) =>
        a.missing.length - b.missing.length || a.line - b.line || b.cells.length - a.cells.length,
    );
  if (best.missing.length > 0)
    throw new InputError(
      `${path}:${best.line + 1}: expected a header with the columns ${shortList(needed)}; it lacks ${shortList(best.missing.map((name) => quote(name)))}.`,
    );

  const { data, errors } = parse(best.delimiter);
  const broken = errors.find(({ type }) => type === 'Quotes');
  if (broken)
    throw new InputError(
      `${path}:${(broken.row ?? 0) + 1}: a quoted cell is not closed as it should be.`,
    );
  const header = best.cells.map(tidy);
  const rows = data
    .map((cells, k) => ({ cells: cells.map(tidy), place: `${path}:${k + 1}` }))
    .slice(best.line + 1)
    .filter(({ cells }) => cells.some((cell) => cell !== '') && cells.join() !== header.join());
  const long = rows.find(({ cells }) => cells.slice(header.length).some((cell) => cell !== ''));
  if (long)
    throw new InputError(
      `${long.place}: expected ${header.length} columns; found ${long.cells.length}.${best.delimiter === ',' ? ' With decimal commas, the cells must be parted by semicolons.' : ''}`,
    );
  return new Table(header, rows, best.delimiter);
}
