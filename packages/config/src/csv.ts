// Tables as spreadsheets save them: with any delimiter, decimal commas, a title, and extra columns.
import { InputError } from '@globalts/core';
import { quote, readNumber, shortList } from '@globalts/core/runtime';
import { readTextFile } from './text-file';

/** A million rows of a few numbers. */
const MAX_TABLE_BYTES = 256 * 1024 * 1024;
const DELIMITERS = [',', ';', '\t', '|'];
/** The header is looked for among this many first rows. */
const MOST_TITLE_ROWS = 20;

/** As 1.200, which is one point two or twelve hundred. */
const DOUBTFUL = /^[+\u2212-]?[1-9]\d{0,2}(?<mark>[.,])\d{3}$/;
const WITH_COMMA = /^[+\u2212-]?(\d+|[1-9]\d{0,2}([.\s'’]\d{3})+)?,\d+(e[+-]?\d+)?$/i;
const WITH_POINT = /^[+\u2212-]?(\d+|[1-9]\d{0,2}([,\s'’]\d{3})+)?\.\d+([ed][+-]?\d+)?$/i;
const IN_THOUSANDS = /^[+\u2212-]?[1-9]\d{0,2}(?<mark>[.,\s'’])\d{3}(\k<mark>\d{3})*$/;

export interface Row {
  readonly place: string;
  readonly cells: readonly string[];
}

export class Table {
  /** Which mark is the decimal one, as far as the cells tell. */
  private readonly marks: { comma: boolean; point: boolean };
  private readonly columns = new Map<number, string[]>();

  constructor(
    readonly header: readonly string[],
    readonly rows: readonly Row[],
    private readonly delimiter: string,
    /** No other name takes the column of one of these. */
    private readonly names: readonly string[],
  ) {
    const shows = (decimals: RegExp, otherMark: string) =>
      rows.some(({ cells }) =>
        cells.some(
          (cell) =>
            (decimals.test(cell) || IN_THOUSANDS.exec(cell)?.groups?.mark === otherMark) &&
            !DOUBTFUL.test(cell),
        ),
      );
    this.marks = { comma: shows(WITH_COMMA, '.'), point: shows(WITH_POINT, ',') };
  }

  /** The first column of this name from `from` on, in any letter case if none has it exactly; or -1. */
  columnOf(name: string, from = 0): number {
    return columnIn(this.header, name, this.names, from);
  }

  /** Nothing if the cell is no number. It throws if it could be either of two. */
  numberAt({ cells, place }: Row, column: number): number | undefined {
    const cell = cells.at(column) ?? '';
    if (/^([+-]?nan|#n\/a|#num!|na)$/i.test(cell)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(cell)) return cell.startsWith('-') ? -Infinity : Infinity;
    const mark = DOUBTFUL.exec(cell)?.groups?.mark;
    const decimalMark = mark && this.decimalMarkFor(mark, column);
    if (mark !== undefined && decimalMark === undefined)
      throw new InputError(
        `${place}: in ${quote(cell)}, under ${quote(this.header[column])}, the "${mark}" may be a decimal mark or part thousands. Save the file without separators for thousands, and with one decimal mark throughout.`,
      );
    if (mark === undefined ? IN_THOUSANDS.test(cell) : mark !== decimalMark)
      return readNumber(cell.replace(/[.,\s'’]/g, ''));
    if (WITH_COMMA.test(cell)) return readNumber(cell.replace(/[.\s'’]/g, '').replace(',', '.'));
    return readNumber(WITH_POINT.test(cell) ? cell.replace(/[,\s'’]/g, '') : cell);
  }

  requireNumber(row: Row, column: number): number {
    const number = this.numberAt(row, column);
    if (number !== undefined) return number;
    throw new InputError(
      `${row.place}: ${quote(this.header[column])} must be a number; received ${quote(row.cells.at(column) ?? '')}.`,
    );
  }

  /** The table's decimal mark, for reading a number like 1.200 that has this mark; nothing if it cannot be told. */
  private decimalMarkFor(mark: string, column: number): string | undefined {
    const { delimiter, marks } = this;
    // Columns that were pasted from two places may differ, so only one that agrees is evidence for thousands.
    const hasWholeNumbers = () => this.cellsIn(column).some((cell) => /^[+-]?\d{3}$/.test(cell));
    if (marks.comma && marks.point) return undefined;
    if (marks.point)
      return mark === '.' ||
        delimiter === ',' ||
        this.cellsIn(column).some((cell) => WITH_POINT.test(cell))
        ? '.'
        : undefined;
    if (marks.comma) return ',';
    if (delimiter === ';') return mark === ',' ? ',' : undefined;
    return mark === '.' && (delimiter === ',' || !hasWholeNumbers()) ? '.' : undefined;
  }

  private cellsIn(column: number): string[] {
    const cells =
      this.columns.get(column) ??
      [...new Set(this.rows.map((row) => row.cells.at(column) ?? ''))].slice(0, 1000);
    this.columns.set(column, cells);
    return cells;
  }
}

function columnIn(
  header: readonly string[],
  name: string,
  names: readonly string[],
  from = 0,
): number {
  const exact = header.indexOf(name, from);
  const isLike = (other: string) => other.toLowerCase() === name.toLowerCase();
  // With the variables t and T, the column T is not that of t.
  if (exact >= 0 || names.some((other) => other !== name && isLike(other))) return exact;
  return header.findIndex((each, k) => k >= from && isLike(each));
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. */
const tidy = (cell: string) => cell.trim().replace(/^'(?=[=+\-@\t\r])/, '');

/** The header is the first row that has all the `needed` names. It may have the `optional` ones. */
export async function readTable(
  path: string,
  needed: readonly string[],
  optional: readonly string[] = [],
): Promise<Table> {
  const { default: Papa } = await import('papaparse');
  const { text: whole } = await readTextFile(path, MAX_TABLE_BYTES);
  const stated = /^"?sep=(.)"?[^\n]*/i.exec(whole);
  const text = whole.slice(stated?.[0].length ?? 0);
  const parse = (delimiter: string, preview = 0) =>
    Papa.parse<string[]>(text, { delimiter, preview, newline: '\n' });
  const names = [...needed, ...optional];
  const missingIn = (cells: readonly string[]) =>
    needed.filter((name) => columnIn(cells.map(tidy), name, names) < 0);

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
  return new Table(header, rows, best.delimiter, names);
}
