import type { Parameters } from './parameters';
import type { Entry } from './point-list';

type Center = Pick<Entry, 'value' | 'step'>;

/**
 * The next poll centre, by section 4.4: the lowest open point, or if that is being polled already,
 * an idle one with the largest step.
 */
export function chooseCenter<T extends Center>(
  open: ReadonlySet<T>,
  busy: ReadonlySet<T>,
  tieRule: Parameters['tieRule'],
): T | undefined {
  let best: T | undefined;
  let widest: T[] = [];
  for (const entry of open) {
    if (!best || entry.value < best.value || (entry.value === best.value && entry.step > best.step))
      best = entry;
    if (busy.has(entry)) continue;
    if (widest.length === 0 || entry.step > widest[0].step) widest = [entry];
    else if (entry.step === widest[0].step) widest.push(entry);
  }
  if (!best || !busy.has(best)) return best;
  if (widest.length === 0) return undefined;

  const average = widest.reduce((sum, { value }) => sum + value / widest.length, 0);
  const rank = ({ value }: T) =>
    tieRule === 'average' ? Math.abs(value - average) : tieRule === 'lowest' ? value : -value;
  return widest.reduce((chosen, entry) => (rank(entry) < rank(chosen) ? entry : chosen));
}
