import { nextTurn } from '../../scheduling/event-loop';
import { byPlace, type Place } from '../recorder';

type Point = readonly number[];

/** `up` lets a breakdown stand as a failed point. After an outage the point is tried again, or given up. */
export type Verdict = 'up' | 'recovered' | 'gone';

const FEWEST_IN_A_ROW = 4;
/** Turns of the event loop in which a run that can go on by itself makes its next call. */
const QUIET_TURNS = 3;

/**
 * Keeps an outage from spoiling the work of every lane before it is noticed. After an unusual number of
 * breakdowns in a row, the next ones wait until a later call works. If nothing else is left to do, they
 * are let through one at a time, the oldest job's first, which soon leads to a probe. All this only
 * delays answers, so it may depend on timing.
 */
export class Breakdowns {
  /** How many there have been. A call that works clears those that came before it began. */
  count = 0;
  private inARow = 0;
  private mostInARow = 0;
  private unconfirmed: { point: Point; number: number }[] = [];
  private readonly held: (Place & { release: (verdict: Verdict) => void })[] = [];
  private firstHeld = 0;
  private isReleasing = false;

  constructor(private readonly isIdle: () => boolean) {}

  /** Nothing if the breakdown may stand at once. */
  hold(place: Place): Promise<Verdict> | undefined {
    const { held } = this;
    const isUnusual = ++this.inARow >= Math.max(FEWEST_IN_A_ROW, 2 * this.mostInARow);
    if (held.length === 0) {
      if (!isUnusual) return undefined;
      this.firstHeld = ++this.count;
    }
    return new Promise((release) => held.push({ ...place, release }));
  }

  /** The optimizer is told that the point failed. */
  letStand(point: Point): void {
    this.unconfirmed.push({ point, number: ++this.count });
  }

  /** A call has worked that began when there had been `count` breakdowns. */
  confirm(count: number): void {
    if (this.unconfirmed.length > 0)
      this.unconfirmed = this.unconfirmed.filter(({ number }) => number > count);
    if (this.held.length > 0 && count < this.firstHeld) return;
    this.mostInARow = Math.max(this.mostInARow, this.inARow);
    this.releaseAll('up');
  }

  /** The failed points that no later success has shown to be the points' own fault. */
  takeUnconfirmed(): Point[] {
    return this.unconfirmed.splice(0).map(({ point }) => point);
  }

  releaseAll(verdict: Verdict): void {
    this.inARow = 0;
    for (const { release } of this.held.splice(0)) release(verdict);
  }

  /** Call it whenever the run may have become idle. */
  releaseWhileIdle(): void {
    if (this.held.length > 0 && !this.isReleasing) void this.releaseInTurn();
  }

  private async releaseInTurn(): Promise<void> {
    const { held } = this;
    this.isReleasing = true;
    for (let turns = 1; held.length > 0 && this.isIdle(); turns++) {
      if (turns % (QUIET_TURNS + 1) === 0) held.sort(byPlace).shift()?.release('up');
      await nextTurn();
    }
    this.isReleasing = false;
  }
}
