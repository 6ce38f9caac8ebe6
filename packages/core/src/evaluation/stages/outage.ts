import type { Outcome } from '../../interfaces';
import { messageOf } from '../../messages';
import { isPromise } from '../../promises';
import { nextTurn } from '../../scheduling/event-loop';
import { hasNoValue, isPaid } from '../outcome';
import type { Place, Recorder } from '../recorder';
import { Breakdowns, type Verdict } from './breakdowns';
import { after, EvaluatorError, FailedPoint, GivenUp } from './failures';
import type { Source } from './source';

type Point = readonly number[];

export const DEFAULT_OUTAGE_SECONDS = 600;
const [FIRST_PAUSE, LONGEST_PAUSE] = [0.25, 60];

export interface OutageTerms extends OutageAccounts {
  /** Whether an exception from the objective, and whether NaN, counts as a breakdown. */
  readonly countsErrors: boolean;
  readonly countsNaN: boolean;
  /** A point that worked in an earlier session. */
  readonly proven: Point | undefined;
  /** The most calls that may be open at once. */
  readonly capacity: () => number;
  /** Whether open calls are gathered into one, in which a bad point can fail the others. */
  readonly isBatched: boolean;
  /** Whether the budget can pay for one more evaluation. */
  readonly hasRoom: () => boolean;
  /** The guard has begun or ended something that the scheduler does not hear of otherwise. */
  readonly onChange: () => void;
  /** The optimizer is about to be told that a point failed. */
  readonly onBreakdown: (place: Place) => void;
}

export interface OutageAccounts {
  readonly seconds: number;
  /** Resolves when the run is halted. */
  readonly halted: Promise<void>;
  readonly isHalted: () => boolean;
  /** A probe is due. One of the next two follows. */
  readonly onProbe: () => void;
  /** A point that worked before has worked again, so the failures were the points' own. */
  readonly onFalseAlarm: (x: Point, outcome: Outcome) => void;
  readonly onProbeVoid: () => void;
  /** These points had been given to the optimizer as failed before the outage was seen. */
  readonly onOutage: (reason: string, points: readonly Point[]) => void;
  readonly onLostCall: () => void;
  readonly onRecovery: (seconds: number) => void;
  readonly onGivingUp: () => void;
}

/**
 * Tells a simulator that is down from a region where it fails, by a probe: it tries a point that worked
 * before. During an outage every point is held back, and then evaluated again.
 */
export class OutageGuard {
  private proven: Point | undefined;
  private readonly breakdowns: Breakdowns;
  private lastReason = '';
  private onCallEnded: () => void = () => undefined;
  private inquiry: Promise<Verdict> | undefined = undefined;
  private dueProbes = 0;
  /** A call that began before the last recovery may have failed because of that outage. */
  private recoveries = 0;

  constructor(
    private readonly source: Source,
    private readonly terms: OutageTerms,
  ) {
    this.proven = terms.proven;
    this.breakdowns = new Breakdowns(() => this.isProbing, terms.isBatched);
  }

  get isProbing(): boolean {
    return this.inquiry !== undefined;
  }

  /** Resolves when the probes under way, and any outage that they find, are over. */
  get verdict(): Promise<Verdict> | undefined {
    return this.inquiry;
  }

  /** Makes one probe, and no other call meanwhile. Returns false if the run cannot make it. */
  probe(recorder: Recorder): boolean {
    const { proven, terms } = this;
    if (!proven || terms.isHalted() || !terms.hasRoom()) return false;
    this.dueProbes++;
    terms.onProbe();
    this.inquiry ??= this.inquire(proven, recorder);
    return true;
  }

  readonly evaluate: Source = (x, recorder, step) => {
    if (this.inquiry) return this.inquiry.then((verdict) => this.retry(verdict, x, recorder, step));
    const { breakdowns, recoveries, terms } = this;
    const [point, startTime] = [x.slice(), breakdowns.beginCall()];
    const fail = (reason: string, giveIn: () => Outcome) => {
      const place = { job: recorder.job, step };
      const obey = (verdict: Verdict) => {
        if (verdict !== 'up') {
          terms.onLostCall();
          return this.retry(verdict, point, recorder, step);
        }
        breakdowns.letStand(point);
        terms.onBreakdown(place);
        return giveIn();
      };
      this.lastReason = reason;
      if (recoveries < this.recoveries) return obey('recovered');
      const verdict = this.inquiry ?? this.hold(place);
      return verdict ? verdict.then(obey) : obey('up');
    };
    const onError = (error: unknown) => {
      const rethrow = () => {
        throw error;
      };
      this.endCall(startTime);
      return this.isBreakdown(error) ? fail(messageOf(error), rethrow) : rethrow();
    };
    const onOutcome = (outcome: Outcome) => {
      this.endCall(startTime);
      if (hasNoValue(outcome))
        return terms.countsNaN ? fail('the value was NaN.', () => outcome) : outcome;
      if (isPaid(outcome)) this.noteSuccess(point, startTime);
      return outcome;
    };

    let outcome;
    try {
      outcome = this.source(x, recorder, step);
    } catch (error) {
      return onError(error);
    }
    return isPromise(outcome) ? outcome.then(onOutcome, onError) : onOutcome(outcome);
  };

  private retry(verdict: Verdict, ...request: Parameters<Source>): ReturnType<Source> {
    if (verdict === 'gone' || this.terms.isHalted()) throw new GivenUp();
    this.terms.onChange();
    return this.evaluate(...request);
  }

  private isBreakdown(error: unknown): boolean {
    if (error instanceof FailedPoint) return true;
    return (
      this.terms.countsErrors && !(error instanceof EvaluatorError || error instanceof GivenUp)
    );
  }

  private endCall(startTime: number): void {
    this.breakdowns.endCall(startTime);
    this.onCallEnded();
  }

  private hold(place: Place): Promise<Verdict> | undefined {
    const verdict = this.proven && this.breakdowns.hold(place);
    if (verdict) this.terms.onChange();
    return verdict;
  }

  private noteSuccess(point: Point, startTime: number): void {
    this.proven = point;
    // The probe under way has the last word on what is held.
    if (!this.inquiry) this.breakdowns.confirm(startTime);
  }

  private async inquire(proven: Point, recorder: Recorder): Promise<Verdict> {
    const { terms, breakdowns } = this;
    let verdict: Verdict = 'up';
    // The failure that led here reaches the journal first.
    await nextTurn();
    while (this.dueProbes > 0 && verdict === 'up') {
      while (breakdowns.openCalls >= (terms.isBatched ? 1 : Math.max(terms.capacity(), 1)))
        await new Promise<void>((resolve) => (this.onCallEnded = resolve));
      if (terms.isHalted()) break;
      const startTime = breakdowns.beginCall();
      const outcome = await this.tryPoint(proven, recorder);
      breakdowns.endCall(startTime);
      if (outcome === undefined) {
        this.voidProbes();
        verdict = await this.waitOutOutage(proven, recorder);
      } else {
        this.dueProbes--;
        terms.onFalseAlarm(proven, outcome);
        breakdowns.confirm(startTime);
      }
    }
    this.voidProbes();
    this.inquiry = undefined;
    breakdowns.releaseAll(verdict);
    terms.onChange();
    return verdict;
  }

  private voidProbes(): void {
    for (; this.dueProbes > 0; this.dueProbes--) this.terms.onProbeVoid();
  }

  /** Nothing if the point failed. */
  private async tryPoint(point: Point, recorder: Recorder): Promise<Outcome | undefined> {
    this.terms.onChange();
    try {
      const outcome = await this.source(point.slice(), recorder, -1);
      return hasNoValue(outcome) ? undefined : outcome;
    } catch {
      return undefined;
    }
  }

  private async waitOutOutage(proven: Point, recorder: Recorder): Promise<Verdict> {
    const { terms } = this;
    terms.onLostCall();
    terms.onOutage(this.lastReason, this.breakdowns.takeUnconfirmed());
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
      if ((await this.tryPoint(proven, recorder)) === undefined) continue;
      this.recoveries++;
      terms.onRecovery(waited());
      return 'recovered';
    }
    terms.onGivingUp();
    return 'gone';
  }
}
