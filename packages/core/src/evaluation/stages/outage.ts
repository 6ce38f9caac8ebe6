import type { ConstrainedOutcome, Outcome } from '../../interfaces';
import { messageOf } from '../../messages';
import { isPaid } from '../outcome';
import type { Recorder } from '../recorder';
import { andThen, isPromise } from '../../promises';
import { after, EvaluatorError, FailedPoint, GivenUp } from './failures';
import type { Source } from './source';
import { Streak } from './streak';

export const DEFAULT_OUTAGE_SECONDS = 600;
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.25, 60];

export interface OutageTerms {
  readonly seconds: number;
  /** Whether an exception from the objective, and whether NaN, counts as a breakdown. */
  readonly countsErrors: boolean;
  readonly countsNaN: boolean;
  /** A point that worked in an earlier session. */
  readonly proven: readonly number[] | undefined;
  /** Resolves when the run is halted. */
  readonly halted: Promise<void>;
  readonly isHalted: () => boolean;
  /** A point that worked before has worked again, so the failures were the points' own. */
  readonly onFalseAlarm: (x: readonly number[], outcome: Outcome) => void;
  /** These points had been given to the optimizer as failed before the outage was seen. */
  readonly onOutage: (reason: string, points: readonly (readonly number[])[]) => void;
  readonly onLostCall: () => void;
  readonly onRecovery: (seconds: number) => void;
  readonly onGivingUp: () => void;
}

type Verdict = 'up' | 'recovered' | 'gone';

/**
 * Tells a simulator that is down from a region where it fails, by trying a point that worked before.
 * During an outage every point is held back, and then evaluated again.
 */
export class OutageGuard {
  private proven: readonly number[] | undefined;
  private readonly streak = new Streak();
  private inquiry: Promise<Verdict> | undefined = undefined;
  /** A call that began before the last recovery may have failed because of that outage. */
  private recoveries = 0;

  constructor(
    private readonly source: Source,
    private readonly terms: OutageTerms,
  ) {
    this.proven = terms.proven;
  }

  readonly evaluate: Source = (x, recorder, step) => {
    if (this.inquiry) return this.inquiry.then((verdict) => this.retry(verdict, x, recorder, step));
    const [point, { recoveries }] = [x.slice(), this];
    const fail = (reason: string, giveIn: () => Outcome) => {
      const verdict =
        recoveries < this.recoveries
          ? Promise.resolve('recovered' as const)
          : this.suspect(point, reason, recorder);
      if (!verdict) return giveIn();
      return verdict.then((found) => {
        if (found === 'up') return giveIn();
        this.terms.onLostCall();
        return this.retry(found, point, recorder, step);
      });
    };
    const onError = (error: unknown) => {
      const rethrow = () => {
        throw error;
      };
      return this.isBreakdown(error) ? fail(messageOf(error), rethrow) : rethrow();
    };
    const onOutcome = (outcome: Outcome) =>
      this.terms.countsNaN && hasNoValue(outcome)
        ? fail('the value was NaN.', () => outcome)
        : this.note(point, outcome);

    let outcome;
    try {
      outcome = this.source(x, recorder, step);
    } catch (error) {
      return onError(error);
    }
    return isPromise(outcome) ? outcome.then(onOutcome, onError) : andThen(outcome, onOutcome);
  };

  private retry(verdict: Verdict, ...request: Parameters<Source>): ReturnType<Source> {
    if (verdict === 'gone' || this.terms.isHalted()) throw new GivenUp();
    return this.evaluate(...request);
  }

  private isBreakdown(error: unknown): boolean {
    if (error instanceof FailedPoint) return true;
    return (
      this.terms.countsErrors && !(error instanceof EvaluatorError || error instanceof GivenUp)
    );
  }

  private note(point: readonly number[], outcome: Outcome): Outcome {
    // A point that a barrier spared says nothing about the simulator.
    if (hasNoValue(outcome) || !isPaid(outcome)) return outcome;
    this.proven = point;
    this.streak.addSuccess(point);
    return outcome;
  }

  /** Nothing while the breakdowns may well be chance. */
  private suspect(
    point: readonly number[],
    reason: string,
    recorder: Recorder,
  ): Promise<Verdict> | undefined {
    const { proven } = this;
    if (this.inquiry || !proven) return this.inquiry;
    if (this.streak.admit(point) || this.terms.isHalted()) return undefined;
    return (this.inquiry = this.inquire(proven, reason, recorder).finally(
      () => (this.inquiry = undefined),
    ));
  }

  private async inquire(
    proven: readonly number[],
    reason: string,
    recorder: Recorder,
  ): Promise<Verdict> {
    const { terms } = this;
    const probe = async () => {
      const outcome = await (async () => this.source(proven.slice(), recorder, -1))().catch(
        () => NaN,
      );
      return hasNoValue(outcome) ? undefined : outcome;
    };
    const first = await probe();
    if (first !== undefined) {
      this.streak.endAsChance();
      terms.onFalseAlarm(proven, first);
      return 'up';
    }

    terms.onLostCall();
    terms.onOutage(reason, this.streak.takePoints());
    const startTime = performance.now();
    const waited = () => (performance.now() - startTime) / 1000;
    for (
      let pause = FIRST_PAUSE;
      waited() < terms.seconds;
      pause = Math.min(2 * pause, LONGEST_PAUSE)
    ) {
      let cancel: () => void = () => undefined;
      const seconds = Math.min(pause, terms.seconds - waited());
      await Promise.race([
        terms.halted,
        new Promise<void>((resolve) => (cancel = after(seconds, resolve))),
      ]);
      cancel();
      if (terms.isHalted()) return 'gone';
      terms.onLostCall();
      if ((await probe()) === undefined) continue;
      this.recoveries++;
      terms.onRecovery(waited());
      return 'recovered';
    }
    terms.onGivingUp();
    return 'gone';
  }
}

function hasNoValue(outcome: Outcome): boolean {
  return Number.isNaN(
    typeof outcome === 'number' ? outcome : (outcome as Partial<ConstrainedOutcome> | null)?.value,
  );
}
