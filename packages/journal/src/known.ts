// Which of a run's known points its journal has yet to store.
import { keyOf, type KnownRecord } from '@globalts/core/runtime';
import { knownLine } from './format';

/** Of several answers for one point, the last counts. */
export function changesTo(
  stored: readonly KnownRecord[],
  given: readonly KnownRecord[],
): KnownRecord[] {
  const byPoint = (records: readonly KnownRecord[]) =>
    new Map(records.map((record) => [keyOf(record.x), record]));
  const before = byPoint(stored);
  return [...byPoint(given)].flatMap(([key, record]) => {
    const old = before.get(key);
    return old && knownLine(old) === knownLine(record) ? [] : record;
  });
}

/** Under noise every repeat counts, but a file that is given again adds none. */
export function surplusOver(
  stored: readonly KnownRecord[],
  given: readonly KnownRecord[],
): KnownRecord[] {
  const counts = new Map<string, number>();
  const count = (record: KnownRecord, change: number) => {
    const total = (counts.get(knownLine(record)) ?? 0) + change;
    counts.set(knownLine(record), total);
    return total;
  };
  for (const record of stored) count(record, -1);
  return given.filter((record) => count(record, 1) > 0);
}
