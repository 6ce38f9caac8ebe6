import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 8;

/** A received value as a message shows it: short, on one line, and telling its type. */
export function quote(value: unknown, depth = 0): string {
  if (typeof value === 'string') {
    const isLong = value.length > LONGEST_QUOTE;
    return JSON.stringify(isLong ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  if (depth > 1) return '[…]';
  const shown = value.slice(0, LONGEST_LIST).map((item) => quote(item, depth + 1));
  return `[${shown.join(', ')}${value.length > LONGEST_LIST ? ', …' : ''}]`;
}

export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof error === 'string' ? error : quote(error);
}

/** An abbreviation counts as nearly right. */
function editsBetween(typed: string, name: string): number {
  const asPrefix = typed.length > 2 ? 1 + distance(typed, name.slice(0, typed.length)) : Infinity;
  return Math.min(distance(typed, name), asPrefix);
}

/** The sentence that follows an unknown name: the nearest known one, then all that are allowed. */
export function suggest(unknown: string, known: readonly string[]): string {
  if (known.length === 0) return 'None is allowed here.';
  const typed = unknown.slice(0, LONGEST_QUOTE).toLowerCase();
  const [nearest] = known
    .map((name) => ({ name, edits: editsBetween(typed, name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  const isNear = nearest.edits <= Math.max(2, typed.length / 2);
  return `${isNear ? `Did you mean "${nearest.name}"? ` : ''}Allowed: ${known.join(', ')}.`;
}

/** The first items, and how many more there are. */
export function shortList(items: readonly string[], separator = ', ', most = 10): string {
  const others = items.length - most;
  return items.slice(0, most).join(separator) + (others > 0 ? ` and ${others} more` : '');
}
