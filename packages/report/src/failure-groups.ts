import type { JournalRecord } from '@globalts/core/runtime';
import type { FailureGroup } from './data';

const MOST_GROUPS = 20;
const LONGEST_REASON = 1000;
const OTHERS = 'Various other reasons.';

/** Counts the failed points by their reason. Reasons that differ only in their numbers are one. */
export class FailureGroups {
  private readonly groups = new Map<string, FailureGroup>();

  get largestFirst(): FailureGroup[] {
    return [...this.groups.values()].sort((a, b) => b.count - a.count);
  }

  add(record: JournalRecord, evaluation: number): void {
    const { groups } = this;
    const reason = shortened(record.reason ?? culpritIn(record));
    const own = reason
      .replace(/ Its folder is kept: .*/s, '')
      .replace(/[+-]?\d[\d.]*(e[+-]?\d+)?/gi, '#');
    const kind = groups.has(own) || groups.size < MOST_GROUPS ? own : OTHERS;
    const group = groups.get(kind) ?? {
      reason: kind === own ? reason : OTHERS,
      evaluation,
      x: JSON.parse(record.key) as number[],
      count: 0,
    };
    groups.set(kind, { ...group, count: group.count + 1 });
  }
}

function culpritIn({ outcome }: JournalRecord): string {
  const value = typeof outcome === 'number' ? outcome : outcome.value;
  if (value === undefined) return 'The goal, a residual or a constraint was not finite.';
  return Number.isFinite(value) ? 'A constraint was not finite.' : `The value was ${value}.`;
}

/** The cause stands at the start of a message, and the telling part of stderr at its end. */
function shortened(text: string): string {
  const half = LONGEST_REASON / 2;
  return text.length > LONGEST_REASON ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
}
