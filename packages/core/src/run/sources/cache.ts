import type { Outcome } from '../../interfaces';
import type { Charge, JobAccount } from '../ledger';
import { andThen } from '../problem';
import { isPaid, keyOf, type Source } from './source';

interface Entry extends Charge {
  outcome: Outcome | PromiseLike<Outcome>;
}

/**
 * Evaluates each point once, also when two jobs ask for it at the same time. Which of them comes
 * first is a matter of timing, so the budget is charged to the one that is committed first.
 */
export function caching(source: Source<JobAccount>): Source<JobAccount> {
  const entries = new Map<string, Entry>();
  return (x, account, ticket) => {
    const key = keyOf(x);
    let entry = entries.get(key);
    if (entry) {
      account.refund(ticket);
    } else {
      const fresh: Entry = { outcome: NaN, isDue: true };
      fresh.outcome = andThen(source(x, account, ticket), (outcome) => {
        fresh.isDue = isPaid(outcome);
        return (fresh.outcome = outcome);
      });
      entries.set(key, (entry = fresh));
    }
    account.share(entry);
    return entry.outcome;
  };
}
