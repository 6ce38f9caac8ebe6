import { InputError } from '@globalts/core';
import { checkData, type Data, type DataSpec } from '@globalts/core/runtime';
import { readTable } from './csv';

/** How people mark a cell in which nothing was measured. */
const BLANK = /^([-–—.?]*|n\/a|n\.[ad]\.|null|none|missing)$/i;

/** The measurements in the columns of a CSV file that `spec` names. */
export async function readDataFile(path: string, spec: DataSpec): Promise<Data> {
  const names = { measured: spec.measured, at: spec.at, errors: spec.errors };
  const table = await readTable(
    path,
    Object.values(names).filter((name) => typeof name === 'string'),
  );
  const cellsOf = (name: string, isNeeded: (row: number) => boolean) => {
    const column = table.columnOf(name);
    if (table.header.lastIndexOf(table.header[column]) !== column)
      throw new InputError(`${path}: the column "${name}" appears twice.`);
    return table.rows.map((row, k) =>
      BLANK.test(row.cells.at(column) ?? '') || !isNeeded(k)
        ? null
        : table.requireNumber(row, column),
    );
  };
  const measured = cellsOf(spec.measured as string, () => true);
  const [at, errors] = [spec.at, spec.errors].map((name) =>
    typeof name === 'string' ? cellsOf(name, (row) => measured[row] !== null) : undefined,
  );
  const placeOf = (list: string, row: number) =>
    `${table.rows[row].place}: "${names[list as keyof typeof names] as string}"`;
  return {
    ...checkData({ measured, at, errors: errors ?? spec.errors }, path, placeOf),
    labels: { measured: spec.measured as string, at: spec.at as string | undefined },
  };
}
