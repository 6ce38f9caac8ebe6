import { InputError } from '@globalts/core';
import { quote, type Space } from '@globalts/core/runtime';
import type { Row, Table } from './csv';

const LIST_ITEM = /^(residuals|predicted|inequalities|equalities)\[(\d+)\]$/;
/** The column in which --evaluations says why a point failed. */
export const FAILURE_COLUMN = 'failure';
const NO_FAILURE =
  /^(|[-–—]+|0([.,]0+)?|no?|none|n\/?a|ok(ay)?|false|falsch|faux|falso|nein|non|nee|nej|keine?)$/i;

/** A point in the form that `readPoint` checks: a choice as text, all else as a number, and nothing for an absent variable. */
export function pointIn(
  table: Table,
  row: Row,
  columns: readonly number[],
  { variables }: Space,
): unknown[] {
  return columns.map((column, i) => {
    const { choices, when } = variables?.[i] ?? {};
    const cell = row.cells.at(column) ?? '';
    if (when && /^(|[-–—]|n\/?a|nan)$/i.test(cell) && !choices?.includes(cell)) return undefined;
    if (!choices) return table.requireNumber(row, column);
    // A spreadsheet writes TRUE for true, Nickel for nickel, and 1,5 for 1.5.
    const isSame = (choice: unknown) =>
      typeof choice === 'number'
        ? choice === table.numberAt(row, column)
        : String(choice).toLowerCase() === cell.toLowerCase();
    const matches = choices.includes(cell) ? [] : choices.filter(isSame);
    return matches.length === 1 ? matches[0] : cell;
  });
}

/**
 * The answer in the columns that are not `taken`, as an objective would return it. Those that are
 * `needed` must hold numbers. Nothing if they are all empty, as for a point that has yet to be measured.
 */
export function answerIn(
  table: Table,
  row: Row,
  taken: readonly number[],
  needed: readonly string[],
): object | number | undefined {
  const free = table.header
    .map((name, column) => ({ name, column }))
    .filter(({ name, column }) => name !== '' && !taken.includes(column));
  const isFilled = ({ column }: { column: number }) => (row.cells.at(column) ?? '') !== '';
  const failure = needed.includes(FAILURE_COLUMN)
    ? undefined
    : free.find(({ name }) => name === FAILURE_COLUMN);
  if (failure && !NO_FAILURE.test(row.cells.at(failure.column) ?? '')) return NaN;

  const lists: Partial<Record<string, number[]>> = {};
  const numbers = new Map<string, number>();
  const spelt = (name: string) =>
    free.some((each) => each.name === name) && needed.includes(name)
      ? name
      : needed.find(
          (one) =>
            one.toLowerCase() === name.toLowerCase() && !free.some((each) => each.name === one),
        );
  for (const { name, column } of free.filter((each) => each !== failure && isFilled(each))) {
    const [, list, index] = LIST_ITEM.exec(name) ?? [];
    const wanted = spelt(name);
    const number =
      list || wanted !== undefined
        ? table.requireNumber(row, column)
        : remarkIn(table, row, column);
    if (number === undefined) continue;
    if (list) (lists[list] ??= [])[Number(index)] = number;
    else if (numbers.has(wanted ?? name))
      throw new InputError(`${row.place}: the column ${quote(name)} appears twice.`);
    else numbers.set(wanted ?? name, number);
  }
  const isFit = (lists.residuals ?? lists.predicted) !== undefined;
  if (!isFit && !needed.some((name) => numbers.has(name))) return undefined;
  // The sum follows from the residuals, which a spreadsheet may have rounded.
  if (isFit) numbers.delete('value');
  return { ...Object.fromEntries(numbers), ...lists };
}

/** A column that nothing needs may hold anything. */
function remarkIn(table: Table, row: Row, column: number): number | undefined {
  try {
    return table.numberAt(row, column);
  } catch {
    return undefined;
  }
}
