import type { RawCandidate, Result } from '@globalts/api';
import { FAILURE_COLUMN, pointIn, readTable } from '@globalts/config';
import { InputError, type Minimum, type Outcome } from '@globalts/core';
import {
  entriesOf,
  isPaid,
  namesOf,
  presentPoint,
  residualReader,
  sumOfSquares,
  type JournalRecord,
  type Space,
} from '@globalts/core/runtime';
import { readJournal } from '@globalts/journal';

/** A spreadsheet holds only so many columns. Of more residuals, only the sum is written. */
const MOST_RESIDUALS = 1000;

/** The cell of an absent variable is empty. */
export const coordinates = (x: object, names: readonly string[]) =>
  entriesOf(x, names).map((value) =>
    typeof value === 'number' ? value : value === undefined ? '' : String(value),
  );

/** Excel reads a file as UTF-8 only if it begins with this. A file that is plain ASCII stays without. */
const markFor = (text: string) => (/[^\0-~]/.test(text) ? '\ufeff' : '');

export async function toCsv(rows: unknown[][]): Promise<string> {
  const text = await linesOf(rows);
  return markFor(text) + text;
}

async function linesOf(rows: unknown[][]): Promise<string> {
  const { default: Papa } = await import('papaparse');
  // A spreadsheet must not take a name for a formula, nor a semicolon in one for a delimiter.
  const quotes = (cell: unknown) => typeof cell === 'string' && /[;\t|]/.test(cell);
  return `${Papa.unparse(rows, { newline: '\n', escapeFormulae: /^[=+\-@\t\r]/, quotes })}\n`;
}

export function minimaCsv({ minima }: Result<object>, names: readonly string[]): Promise<string> {
  const hasLabels = minima.some(({ label }) => label !== undefined);
  const row = (minimum: Minimum<object>) => [
    ...coordinates(minimum.x, names),
    minimum.value,
    ...(hasLabels ? [minimum.label ?? ''] : []),
  ];
  return toCsv([[...names, 'value', ...(hasLabels ? ['label'] : [])], ...minima.map(row)]);
}

/** The variables, the goals, and then the other outputs. */
export function frontCsv(
  { outputs, goals = {}, front = [] }: Result<object>,
  variables: readonly string[],
): Promise<string> {
  const names = [...new Set([...Object.keys(goals), ...Object.keys(outputs)])];
  const rows = front.map((point) => [
    ...coordinates(point.x, variables),
    ...names.map((name) => point.outputs[name]),
  ]);
  return toCsv([[...variables, ...names], ...rows]);
}

const sidesOf = (names: readonly string[]) =>
  ['lower', 'upper'].map((side) => names.map((name) => `${name} ${side}`));

export function candidatesCsv(
  { candidates = [] }: Result<object>,
  names: readonly string[],
): Promise<string> {
  const row = (candidate: RawCandidate<object>) => [
    ...coordinates(candidate.x, names),
    candidate.value,
    ...coordinates(candidate.lower, names),
    ...coordinates(candidate.upper, names),
  ];
  return toCsv([[...names, 'value', ...sidesOf(names).flat()], ...candidates.map(row)]);
}

/** Reads what `candidatesCsv` wrote, also after a spreadsheet has saved it. */
export async function readCandidates(path: string, space: Space): Promise<RawCandidate[]> {
  const names = namesOf(space);
  const groups = [names, ...sidesOf(names)];
  const table = await readTable(path, [...groups.flat(), 'value']).catch((error: unknown) => {
    const isHeader = error instanceof InputError && error.message.includes('expected a header');
    throw isHeader
      ? new InputError(
          error.message.replace(
            'a header with the columns',
            'the columns that --candidates writes:',
          ),
        )
      : error;
  });
  const columns = groups.map((group) => group.map((name) => table.columnOf(name)));
  return table.rows.map((row) => {
    const [x, lower, upper] = columns.map((each) => pointIn(table, row, each, space) as number[]);
    return {
      x,
      lower,
      upper,
      value: table.requireNumber(
        row,
        table.columnOf('value', Number(names.includes('value')) * names.length),
      ),
    };
  });
}

/** An answer's numbers, by the names of their columns. */
function cellsOf(
  outcome: Outcome,
  residualsOf: ReturnType<typeof residualReader>,
): Map<string, number> {
  if (typeof outcome === 'number') return new Map([['value', outcome]]);
  const { residuals = [], predicted = [], outputs = {} } = outcome;
  const fit = residualsOf(outcome);
  const isFit = typeof fit !== 'string' && fit.residuals.length > 0;
  const value = isFit && !Number.isNaN(outcome.value) ? sumOfSquares(fit.residuals) : outcome.value;
  const lists = {
    inequalities: outcome.inequalities,
    equalities: outcome.equalities,
    residuals: residuals.length > MOST_RESIDUALS ? [] : residuals,
    predicted: predicted.length > MOST_RESIDUALS || !isFit ? [] : predicted,
  };
  const items = Object.entries(lists).flatMap(([name, list]) =>
    list.map((item, k) => [`${name}[${k}]`, item] as const),
  );
  return new Map([
    ...(value === undefined ? [] : [['value', value] as const]),
    ...Object.entries(outputs),
    ...items,
  ]);
}

/** Every evaluation of a journal, in pieces of text. `--known` reads it back. */
export async function* evaluationsCsv(journal: string): AsyncGenerator<string> {
  const { header, records } = await readJournal(journal);
  if (!header) return;
  const residualsOf = residualReader(header.problem);
  const counts = ({ outcome, isLost }: JournalRecord) => isPaid(outcome) && !isLost;
  try {
    const names = new Set<string>();
    let mark = markFor(JSON.stringify(header.problem.variables ?? []));
    for (const record of records) {
      mark ||= markFor(record.reason ?? '');
      if (counts(record) && !Number.isNaN(record.outcome))
        for (const name of cellsOf(record.outcome, residualsOf).keys()) names.add(name);
    }
    yield mark || markFor([...names].join());
    const fields = names.size > 0 ? [...names] : ['value'];
    const variables = namesOf(header.problem);
    const rows: unknown[][] = [[...variables, ...fields, FAILURE_COLUMN]];
    for (const record of records) {
      if (!counts(record)) continue;
      const cells = cellsOf(record.outcome, residualsOf);
      const point = presentPoint(JSON.parse(record.key) as number[], header.problem);
      const failure = record.reason ?? (Number.isNaN(record.outcome) ? 'the value was NaN' : '');
      rows.push([
        ...coordinates(point, variables),
        ...fields.map((name) => cells.get(name) ?? ''),
        failure,
      ]);
      if (rows.length === 10_000) yield await linesOf(rows.splice(0));
    }
    if (rows.length > 0) yield await linesOf(rows);
  } finally {
    records.close();
  }
}
