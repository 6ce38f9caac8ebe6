import { open } from 'node:fs/promises';
import { answerIn, pointIn, readTable, requireFile } from '@globalts/config';
import { InputError } from '@globalts/core';
import {
  goalNamesOf,
  isPaid,
  namesOf,
  presentPoint,
  quote,
  type Problem,
} from '@globalts/core/runtime';
import { readJournal, SIGNATURE } from '@globalts/journal';
import { neededNames } from './known';
import type { KnownEntry } from './platform';

/** The evaluations in a journal, or else in a CSV file. */
export async function readKnownFile(path: string, problem: Problem): Promise<KnownEntry[]> {
  await requireFile(path);
  const file = await open(path);
  const { buffer } = await file
    .read(Buffer.alloc(SIGNATURE.length + 3))
    .finally(() => file.close());
  return buffer.includes(SIGNATURE) ? fromJournal(path, problem) : fromTable(path, problem);
}

async function fromJournal(path: string, problem: Problem): Promise<KnownEntry[]> {
  const { header, records, known } = await readJournal(path);
  try {
    if (!header) return [];
    const [then, now] = [namesOf(header.problem), namesOf(problem)];
    const isByName = header.problem.variables !== undefined && problem.variables !== undefined;
    if (then.length !== now.length || (isByName && !now.every((name) => then.includes(name))))
      throw new InputError(
        `${path}: the journal has the variables ${quote(then)}, but the problem has ${quote(now)}.`,
      );
    const entryOf = (x: readonly number[], answer: unknown) => {
      const point = presentPoint([...x], header.problem);
      return { place: path, x: isByName ? point : Object.values(point), answer };
    };
    const entries = known.map(({ x, outcome }) => entryOf(x, outcome));
    for (const { key, outcome, isLost } of records)
      if (!isLost && isPaid(outcome)) entries.push(entryOf(JSON.parse(key) as number[], outcome));
    return entries;
  } finally {
    records.close();
  }
}

async function fromTable(path: string, problem: Problem): Promise<KnownEntry[]> {
  const names = namesOf(problem);
  const needed = neededNames(problem);
  const table = await readTable(path, names, needed);
  const columns = names.map((name) => table.columnOf(name));
  const entries = table.rows.flatMap((row) => {
    const answer = answerIn(table, row, columns, [...needed, ...goalNamesOf(problem)]);
    return answer === undefined
      ? []
      : { place: row.place, x: pointIn(table, row, columns, problem), answer };
  });
  if (entries.length === 0 && table.rows.length > 0)
    throw new InputError(
      `${path}: no row has a number under ${quote(needed[0])}. The columns are ${quote(table.header)}.`,
    );
  return entries;
}
