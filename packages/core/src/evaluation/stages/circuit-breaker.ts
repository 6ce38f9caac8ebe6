import type { Outcome } from '../../interfaces';
import { messageOf } from '../../messages';
import { isPromise } from '../../promises';
import type { Logger } from '../../result';
import { nextTurn } from '../../scheduling/event-loop';
import type { Totals } from '../../scheduling/totals';
import { hasNoValue, isPaid } from '../outcome';
import { after, EvaluatorError, FailedPoint, GivenUp } from './failures';
import type { JournalSink } from './journal';
import type { Source } from './source';

type Point = readonly number[];

const DEFAULT_OUTAGE_SECONDS = 600;
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.25, 60];
/** So many breakdowns in a row lead to the first probe, and so many to one at the end of the budget. */
const [FIRST_STREAK, LAST_STREAK] = [4, 2];

export interface BreakerSetup {
  readonly totals: Totals;
  readonly budget: number;
  readonly outageSeconds: number | undefined;
  /** Whether an exception from the objective, and whether NaN, counts as a breakdown. */
  readonly countsErrors: boolean;
  readonly countsNaN: boolean;
  /** A point that worked in an earlier session. */
  readonly proven: Point | undefined;
  /** Whether open calls are gathered into one, in which a bad point would fail the probe too. */
  readonly isBatched: boolean;
  readonly sink: JournalSink | undefined;
  readonly logger: Logger | undefined;
}

/**
 * Tells a simulator that is down from a region where it fails. After a streak of breakdowns it
 * probes: it repeats a point that worked. If that works, the next probe needs a streak twice as
 * long. If not, the streak is refunded, and all points wait until the simulator is back.
 */
export class CircuitBreaker {
  private proven: Point | undefined;
  /** Orders calls and breakdowns. A call that works vouches only for the time before it began. */
  private clock = 0;
  private vouchedTime = 0;
  private recoveryTime = 0;
  private openCalls = 0;
  /** The points that the optimizer took for failed, and that no later call has vouched for. */
  private streak: { point: Point; time: number }[] = [];
  private threshold = FIRST_STREAK;
  private probing: Promise<void> | undefined = undefined;
  private isDown = false;
  private outages = 0;
  private lastReason = '';
  private readonly seconds: number;

  constructor(private readonly setup: BreakerSetup) {
    this.proven = setup.proven;
    this.seconds = setup.outageSeconds ?? DEFAULT_OUTAGE_SECONDS;
  }

  get warnings(): string[] {
    const { totals, sink } = this.setup;
    if (this.outages === 0) return [];
    const next = sink ? 'Run the same again to resume.' : 'With a journal it could be resumed.';
    const course =
      totals.haltReason === 'outage'
        ? `for ${this.seconds} s (outageSeconds), so the run stopped early. ${next}`
        : this.outages === 1
          ? 'once.'
          : `${this.outages} times.`;
    return [
      `The simulator was down ${course} ${totals.lostCalls} calls were lost to that, and are not charged to the budget. The last error: ${this.lastReason}`,
    ];
  }

  readonly stage = (source: Source): Source => {
    const { totals, countsErrors, countsNaN, isBatched } = this.setup;
    const retry: Source = (...request) => {
      if (totals.haltReason !== undefined) throw new GivenUp();
      return guarded(...request);
    };
    const guarded: Source = (x, recorder, step) => {
      if (this.probing && (this.isDown || isBatched))
        return this.probing.then(() => retry(x, recorder, step));
      const [point, startTime] = [x.slice(), ++this.clock];
      const onBreakdown = (reason: string, letStand: () => Outcome) => {
        const failTime = ++this.clock;
        const settle = () => {
          if (this.isDown || startTime < this.recoveryTime) {
            totals.lostCalls++;
            return retry(point, recorder, step);
          }
          if (failTime > this.vouchedTime) this.streak.push({ point, time: failTime });
          return letStand();
        };
        if (startTime > this.recoveryTime && !this.probing && this.proven && this.isSuspect)
          this.probing = this.probe(this.proven, reason, (x) => source(x, recorder, step));
        return this.probing ? this.probing.then(settle) : settle();
      };
      const onError = (error: unknown) => {
        const rethrow = () => {
          throw error;
        };
        this.openCalls--;
        const isBreakdown =
          error instanceof FailedPoint || (countsErrors && !(error instanceof EvaluatorError));
        return isBreakdown ? onBreakdown(messageOf(error), rethrow) : rethrow();
      };
      const onOutcome = (outcome: Outcome) => {
        this.openCalls--;
        if (hasNoValue(outcome))
          return countsNaN ? onBreakdown('the value was NaN.', () => outcome) : outcome;
        if (isPaid(outcome)) this.vouch(point, startTime);
        return outcome;
      };

      let outcome;
      try {
        this.openCalls++;
        outcome = source(x, recorder, step);
      } catch (error) {
        return onError(error);
      }
      return isPromise(outcome) ? outcome.then(onOutcome, onError) : onOutcome(outcome);
    };
    return guarded;
  };

  /** With the breakdown at hand. An outage at the end of the budget has no time to make a long streak. */
  private get isSuspect(): boolean {
    const { totals, budget } = this.setup;
    const isLast = totals.evaluations >= budget && this.openCalls === 0;
    return this.streak.length + 1 >= (isLast ? LAST_STREAK : this.threshold);
  }

  private vouch(point: Point, startTime: number): void {
    this.proven = point;
    this.vouchedTime = Math.max(this.vouchedTime, startTime);
    if (this.streak.length > 0) this.streak = this.streak.filter(({ time }) => time > startTime);
  }

  /** It takes the worker of the point that broke down, so it needs none of its own. */
  private async probe(point: Point, reason: string, call: (x: number[]) => ReturnType<Source>) {
    const { totals } = this.setup;
    const works = async () => {
      const startTime = ++this.clock;
      totals.lostCalls++;
      try {
        if (hasNoValue(await call(point.slice()))) return false;
      } catch {
        return false;
      }
      this.vouch(point, startTime);
      return true;
    };
    // The breakdowns that led here reach the journal first.
    await nextTurn();
    if (await works()) this.threshold *= 2;
    else await this.waitOutOutage(reason, works);
    this.probing = undefined;
  }

  private async waitOutOutage(reason: string, works: () => Promise<boolean>): Promise<void> {
    const { totals, sink, logger } = this.setup;
    const lost = this.streak.splice(0).map(({ point }) => point);
    [this.isDown, this.lastReason] = [true, reason];
    this.outages++;
    totals.refund(lost.length);
    totals.haltIfFails(() => sink?.addRevision({ lost }));
    logger?.warn(
      `A point that worked before fails too, so the simulator seems to be down. The run tries again for up to ${this.seconds} s.`,
    );

    const startTime = performance.now();
    const waited = () => (performance.now() - startTime) / 1000;
    for (let pause = FIRST_PAUSE; waited() < this.seconds; pause *= 2) {
      let cancel: () => void = () => undefined;
      const seconds = Math.min(pause, LONGEST_PAUSE, this.seconds - waited());
      await Promise.race([
        totals.halted,
        new Promise<void>((end) => (cancel = after(seconds, end))),
      ]);
      cancel();
      if (totals.haltReason !== undefined) return;
      if (!(await works())) continue;
      [this.isDown, this.recoveryTime] = [false, ++this.clock];
      logger?.warn(`The simulator is back after ${waited().toFixed(0)} s.`);
      return;
    }
    totals.halt('outage');
  }
}
