import type { Point } from '../geometry/point';
import type { ConstrainedOutcome, Outcome } from '../interfaces';
import { messageOf, quote } from '../messages';
import type { Domain } from './domain';
import type { Account } from './ledger';
import type { Feasibility } from './feasibility';
import { isPromise } from './problem';
import { EvaluatorError } from './sources/failures';
import type { Source } from './sources/source';

export interface GateSetup<A> {
  readonly domain: Domain;
  readonly source: Source<A>;
  readonly feasibility: Feasibility | undefined;
  /** The most evaluations that may be open at once. */
  readonly capacity: () => number;
}

type Observe = (outcome: ConstrainedOutcome) => void;

/** What an algorithm is told about a point that failed or could not be evaluated. */
const FAILED = Infinity;

/**
 * The only way from an algorithm to the objective. It unscales and clamps the point, has it
 * evaluated, writes that down, and answers with the value to minimise. It never throws or rejects:
 * what goes wrong is reported to the account.
 */
export class Gate<A extends Account> {
  private open = 0;
  private readonly waiting: (() => void)[] = [];
  private nextWaiting = 0;

  constructor(private readonly setup: GateSetup<A>) {}

  /** `observe` is shown the outcome, if the problem has constraints and the point succeeds. */
  ask(account: A, point: Point, observe?: Observe): number | Promise<number> {
    const { domain, capacity } = this.setup;
    if (point.length !== domain.dimension) {
      const message = `The optimizer asked for ${quote(point)}, which is not a point with ${domain.dimension} coordinates.`;
      account.fail({ message });
      return FAILED;
    }
    if (this.open > 0 && this.open >= capacity()) {
      return new Promise((resolve) => {
        this.waiting.push(() => {
          resolve(account.isHalted ? FAILED : this.evaluate(account, point, observe));
        });
      });
    }
    return this.evaluate(account, point, observe);
  }

  private evaluate(account: A, point: Point, observe?: Observe): number | Promise<number> {
    const { domain, source } = this.setup;
    const x = domain.unscale(point);
    // A numerical breakdown in one search should not cost the user the whole run.
    if (!x) return FAILED;

    const ticket = account.begin(point);
    let outcome;
    try {
      outcome = source(x, account, ticket);
    } catch (error) {
      return this.caught(account, ticket, point, error);
    }
    if (typeof outcome === 'number' || !isPromise(outcome)) {
      return this.judge(account, ticket, point, outcome, observe);
    }
    return this.finish(account, ticket, point, outcome, observe);
  }

  private async finish(
    account: Account,
    ticket: number,
    point: Point,
    pending: PromiseLike<Outcome>,
    observe?: Observe,
  ): Promise<number> {
    this.open++;
    try {
      return this.judge(account, ticket, point, await pending, observe);
    } catch (error) {
      return this.caught(account, ticket, point, error);
    } finally {
      this.open--;
      this.admitWaiting();
    }
  }

  private admitWaiting(): void {
    while (this.nextWaiting < this.waiting.length && this.open < this.setup.capacity()) {
      this.waiting[this.nextWaiting++]();
    }
    if (2 * this.nextWaiting > this.waiting.length) {
      this.waiting.splice(0, this.nextWaiting);
      this.nextWaiting = 0;
    }
  }

  private judge(
    account: Account,
    ticket: number,
    point: Point,
    outcome: Outcome,
    observe?: Observe,
  ): number {
    const { feasibility } = this.setup;
    // A point that broke down is a bare NaN, with constraints too.
    if (feasibility && !Number.isNaN(outcome)) {
      if (!isConstrained(outcome)) {
        const message = `The evaluator must return the constraints with the value, as measure does, but returned ${quote(outcome)}.`;
        account.fail({ message, point: point.slice() });
        return FAILED;
      }
      return this.judgeConstrained(account, ticket, point, outcome, feasibility, observe);
    }
    if (typeof outcome !== 'number') return refuse(account, point, 'The objective', outcome);
    const hasFailed = !(outcome < Infinity);
    account.record(ticket, point, hasFailed ? NaN : outcome, 0);
    return hasFailed ? FAILED : outcome;
  }

  private judgeConstrained(
    account: Account,
    ticket: number,
    point: Point,
    outcome: ConstrainedOutcome,
    feasibility: Feasibility,
    observe?: Observe,
  ): number {
    for (const kind of ['inequalities', 'equalities'] as const) {
      const wrong = outcome[kind].findIndex((level) => typeof level !== 'number');
      if (wrong >= 0) return refuse(account, point, `${kind}[${wrong}]`, outcome[kind][wrong]);
    }
    const miss = feasibility.infeasibility(outcome);
    if ('value' in outcome) {
      if (typeof outcome.value !== 'number')
        return refuse(account, point, 'The objective', outcome.value);
      const { value } = outcome;
      const hasFailed = !(value < Infinity && miss < Infinity);
      account.record(ticket, point, hasFailed ? NaN : value, miss);
      if (hasFailed) return FAILED;
      observe?.(outcome);
      if (miss === 0) return value;
    } else {
      account.spare(ticket, miss);
    }

    try {
      const penalized: unknown = feasibility.penalize(outcome);
      if (typeof penalized !== 'number') return refuse(account, point, 'The penalty', penalized);
      return penalized < Infinity ? penalized : FAILED;
    } catch (cause) {
      account.fail({
        message: `The penalty threw: ${messageOf(cause)}`,
        point: point.slice(),
        cause,
      });
      return FAILED;
    }
  }

  private caught(account: Account, ticket: number, point: Point, cause: unknown): number {
    account.record(ticket, point, NaN, 0);
    const culprit = this.setup.feasibility ? 'The objective or a constraint' : 'The objective';
    if (cause instanceof EvaluatorError)
      account.fail({ message: cause.message, cause: cause.cause });
    else
      account.fail({
        message: `${culprit} threw: ${messageOf(cause)}`,
        point: point.slice(),
        cause,
      });
    return FAILED;
  }
}

function isConstrained(outcome: unknown): outcome is ConstrainedOutcome {
  const { inequalities, equalities } = Object(outcome) as Partial<ConstrainedOutcome>;
  return Array.isArray(inequalities) && Array.isArray(equalities);
}

function refuse(account: Account, point: Point, culprit: string, returned: unknown): number {
  const message = `${culprit} must return a number, but returned ${quote(returned)}.`;
  account.fail({ message, point: point.slice() });
  return FAILED;
}
