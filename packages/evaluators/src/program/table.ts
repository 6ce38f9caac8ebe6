// The cells in a line of a solver's table.
import { readValue } from './output';

const STARTS_LIKE_A_ROW = /^[\s|]*[+\u2212-]?(?:\.?\d|\*|nan|inf)/i;
/** Fortran's fields touch where a number fills its width. A sign before just three digits is an exponent. */
const JOINT =
  /(?<=[\d.])(?=[+-](?!\d{3}(?![\d.]))[\d.])|(?<=[ED][+-]\d\d)(?=\d?\.\d)|(?<=\d)(?=\*)|(?<=\*)(?!\*)/i;
const OVERFLOW = /^\*+$/;
/** So many stars are a rule, and no number that overflowed its field. */
export const LEAST_RULE = 30;

export function cellsOf(line: string): string[] {
  const text = line
    .trim()
    .replace(/(?<=[\d.]) (?=[ED][+-]\d)/gi, '')
    .replace(/^\|/, '');
  const delimiter =
    [';', '|'].find((mark) => text.includes(mark)) ?? (hasCommasBetween(text) ? ',' : undefined);
  if (delimiter) return text.split(delimiter).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  if (text.includes('\t') && !text.includes(' ')) return text.split('\t');
  const words = text.split(/\s+/);
  return words.some(mayBeJoined) ? words.flatMap(parted) : words;
}

/** In "1,5 2,5" the commas are decimal ones, and "1,5" may be one number. */
const hasCommasBetween = (text: string) =>
  text.includes(',') &&
  !/^[+-]?\d+,\d+(e[+-]?\d+)?(\s|$)|\s[+-]?\d+,\d+(e[+-]?\d+)?(\s|$)/i.test(text);

const mayBeJoined = (word: string) => word.length < 10_000 && Number.isNaN(Number(word));

function parted(word: string): string[] {
  if (!mayBeJoined(word) || !/[.*]/.test(word)) return [word];
  const parts = word.split(JOINT);
  return parts.every((part) => OVERFLOW.test(part) || readValue(part) !== undefined)
    ? parts
    : [word];
}

/** Between blanks a decimal comma could also part two columns, so there it is no number. */
export function numberIn(cell: string, line: string): number | undefined {
  return readValue(line.includes(';') && !cell.includes('.') ? cell.replace(',', '.') : cell);
}

/** A cell whose own width is lost, so that it may stand for several. */
export const mayHideColumns = (cell: string) =>
  OVERFLOW.test(cell) || /^[+-]?\d*\.\d+\.\d/.test(cell);

/**
 * The cells of a line that begins with a number; nothing for any other. `width` is that of the table
 * so far, in which a row may also begin with what a number has become.
 */
export function rowIn(line: string, width: number | undefined): string[] | undefined {
  if (!STARTS_LIKE_A_ROW.test(line)) return undefined;
  const cells = cellsOf(line);
  const [first] = cells;
  if (readValue(first.replace(',', '.').replace(/:$/, '')) !== undefined) return cells;
  if (!mayHideColumns(first)) return undefined;
  // Stars also make rules and banners.
  const isData = (cell: string) => mayHideColumns(cell) || readValue(cell) !== undefined;
  if (cells.length === 1) return width === 1 && first.length < LEAST_RULE ? cells : undefined;
  return cells.length === width || (cells.every(isData) && !cells.every(mayHideColumns))
    ? cells
    : undefined;
}
