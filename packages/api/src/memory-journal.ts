import type { Journal, JournalRecord } from '@globalts/core/runtime';

const nothing = () => undefined;

/** For a study without a file: it holds what was evaluated before the optimizer began anew, and keeps nothing more. */
export function journalInMemory(earlier: readonly JournalRecord[]): Journal {
  return {
    records: {
      length: earlier.length,
      probes: [...earlier.keys()],
      at: (index) => earlier[index],
      find: nothing,
      [Symbol.iterator]: () => earlier.values(),
    },
    ...{ memos: new Map(), commits: [], summary: undefined, budgets: [], warn: nothing },
    sink: {
      addRecord: nothing,
      addCommit: nothing,
      addRevision: nothing,
      addMemo: nothing,
      addSummary: nothing,
      flush: nothing,
    },
  };
}
