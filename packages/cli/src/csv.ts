import type { RawCandidate, Result } from '@globalts/api';
import { readTextFile } from '@globalts/config';
import { InputError, type Minimum } from '@globalts/core';
import { commaHint, quote, readNumber } from '@globalts/core/runtime';
import { namesOf } from './format';

/** A million candidates in a few variables. */
const MAX_CANDIDATES_BYTES = 256 * 1024 * 1024;

const loadCsv = async () => (await import('papaparse')).default;
const coordinates = (x: object) =>
  Object.values(x).map((value: unknown) => (typeof value === 'number' ? value : String(value)));

async function toCsv(fields: string[], data: unknown[][]): Promise<string> {
  // A spreadsheet must not take a name for a formula.
  const text = (await loadCsv()).unparse([fields, ...data], {
    newline: '\n',
    escapeFormulae: true,
  });
  return `${text}\n`;
}

export function minimaCsv({ x, minima }: Result<object>): Promise<string> {
  const hasLabels = minima.some(({ label }) => label !== undefined);
  const row = (minimum: Minimum<object>) => [
    ...coordinates(minimum.x),
    minimum.value,
    ...(hasLabels ? [minimum.label ?? ''] : []),
  ];
  return toCsv([...namesOf(x), 'value', ...(hasLabels ? ['label'] : [])], minima.map(row));
}

export function candidatesCsv({ x, candidates = [] }: Result<object>): Promise<string> {
  const names = namesOf(x);
  const fields = [
    ...names,
    'value',
    ...names.map((name) => `${name} lower`),
    ...names.map((name) => `${name} upper`),
  ];
  return toCsv(
    fields,
    candidates.map((candidate) => [
      ...coordinates(candidate.x),
      candidate.value,
      ...coordinates(candidate.lower),
      ...coordinates(candidate.upper),
    ]),
  );
}

/** Reads what `candidatesCsv` wrote, also after a spreadsheet has saved it. */
export async function readCandidates(path: string): Promise<RawCandidate[]> {
  const { text } = await readTextFile(path, MAX_CANDIDATES_BYTES);
  const delimiter = /[,;\t]/.exec(text)?.[0];
  const rows = (await loadCsv())
    .parse<string[]>(text, { delimiter })
    .data.map((cells, i) => ({
      cells: cells.map((cell) => cell.trim()),
      place: `${path}:${i + 1}`,
    }))
    .filter(({ cells }) => cells.some((cell) => cell !== ''));

  const header = rows.shift()?.cells ?? [];
  const width = header.findLastIndex((cell) => cell !== '') + 1;
  const variables = (width - 1) / 3;
  if (
    variables < 1 ||
    header.at(variables)?.toLowerCase() !== 'value' ||
    !Number.isInteger(variables)
  ) {
    throw new InputError(
      `${path}:1: expected the columns that --candidates writes: the variables, "value", their lower and their upper bounds; received ${quote(header)}.`,
    );
  }

  return rows.map(({ cells, place }) => {
    const numbers = header.slice(0, width).map((name, column) => {
      const cell = cells.at(column) ?? '';
      const number = readNumber(cell);
      if (number === undefined)
        throw new InputError(
          `${place}: ${quote(name)} must be a number; received ${quote(cell)}.${commaHint(cell)}`,
        );
      return number;
    });
    if (cells.slice(width).some((cell) => cell !== ''))
      throw new InputError(`${place}: expected ${width} columns; found ${cells.length}.`);
    return {
      x: numbers.splice(0, variables),
      value: numbers.splice(0, 1)[0],
      lower: numbers.splice(0, variables),
      upper: numbers,
    };
  });
}
