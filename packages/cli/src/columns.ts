/** Lays rows out in left-aligned columns. */
export function columns(rows: readonly (readonly string[])[], indent = ''): string {
  const width = (column: number) => Math.max(...rows.map((row) => row.at(column)?.length ?? 0));
  const widths = rows.at(0)?.map((_, column) => width(column)) ?? [];
  return rows
    .map((row) => (indent + row.map((cell, i) => cell.padEnd(widths[i])).join('  ')).trimEnd())
    .join('\n');
}
