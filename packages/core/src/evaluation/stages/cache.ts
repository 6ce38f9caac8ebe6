import type { Outcome } from '../../interfaces';
import { andThen } from '../../promises';
import { isPaid } from '../outcome';
import type { Charge } from '../recorder';
import { keyOf, type Source } from './source';

interface Entry extends Charge {
  outcome: Outcome | PromiseLike<Outcome>;
}

/**
 * Evaluates each point once, also when two jobs ask for it at the same time. Which of them comes
 * first is a matter of timing, so the budget is charged to the one that is committed first.
 */
export function caching(source: Source): Source {
  const entries = new Map<string, Entry>();
  return (x, recorder, step) => {
    const key = keyOf(x);
    let entry = entries.get(key);
    if (entry) {
      recorder.refund?.(step);
    } else {
      const fresh: Entry = { outcome: NaN, isDue: true };
      fresh.outcome = andThen(source(x, recorder, step), (outcome) => {
        fresh.isDue = isPaid(outcome);
        return (fresh.outcome = outcome);
      });
      entries.set(key, (entry = fresh));
    }
    recorder.share?.(entry);
    return entry.outcome;
  };
}
