import { nextTurn } from '../../scheduling/event-loop';
import { SHORTEST_STREAK } from '../../scheduling/streak';
import { byPlace, type Place } from '../recorder';

type Point = readonly number[];

/** `up` lets a breakdown stand as a failed point. After an outage the point is tried again, or given up. */
export type Verdict = 'up' | 'recovered' | 'gone';

/** Turns of the event loop in which a run that can go on by itself makes its next call. */
const QUIET_TURNS = 3;
/** So many are let through without waiting for older calls, which may outlast the outage. */
const EARLY_RELEASES = 2 * SHORTEST_STREAK;

/**
 * Keeps an outage from spoiling the work of every lane before it is noticed. After an unusual number of
 * breakdowns in a row, the next ones wait until a later call works. If no such call is open, they are
 * let through one at a time, the oldest job's first, which soon leads to a probe. Without an outage
 * this only delays answers, so it may depend on timing.
 */
export class Breakdowns {
  openCalls = 0;
  /** Orders calls and breakdowns. A call that works vouches only for the time before it began. */
  private clock = 0;
  private inARow = 0;
  private mostInARow = 0;
  private unconfirmed: { point: Point; time: number }[] = [];

  private readonly held: (Place & { release: (verdict: Verdict) => void })[] = [];
  /** Since when breakdowns are held, and the open calls that are older. */
  private holding: { since: number; olderCalls: number; earlyReleases: number } | undefined;
  private isReleasing = false;

  constructor(
    private readonly isProbing: () => boolean,
    private readonly isBatched: boolean,
  ) {}

  /** Returns the time at which the call began. */
  beginCall(): number {
    this.openCalls++;
    return ++this.clock;
  }

  endCall(startTime: number): void {
    const { holding } = this;
    this.openCalls--;
    if (holding && startTime < holding.since) holding.olderCalls--;
    if (this.held.length > 0) void this.releaseInTurn();
  }

  /** Nothing if the breakdown may stand at once. */
  hold(place: Place): Promise<Verdict> | undefined {
    if (++this.inARow < Math.max(SHORTEST_STREAK, 2 * this.mostInARow)) return undefined;
    // An early release would change which points share a batch.
    const earlyReleases = this.isBatched ? 0 : EARLY_RELEASES;
    this.holding ??= { since: ++this.clock, olderCalls: this.openCalls, earlyReleases };
    const verdict = new Promise<Verdict>((release) => this.held.push({ ...place, release }));
    void this.releaseInTurn();
    return verdict;
  }

  /** The optimizer is told that the point failed. */
  letStand(point: Point): void {
    this.unconfirmed.push({ point, time: ++this.clock });
  }

  /** The call that began at this time has worked. */
  confirm(startTime: number): void {
    if (this.unconfirmed.length > 0)
      this.unconfirmed = this.unconfirmed.filter(({ time }) => time > startTime);
    if (this.holding && startTime < this.holding.since) return;
    this.mostInARow = Math.max(this.mostInARow, this.inARow);
    this.releaseAll('up');
  }

  /** The failed points that no later success has shown to be the points' own fault. */
  takeUnconfirmed(): Point[] {
    return this.unconfirmed.splice(0).map(({ point }) => point);
  }

  releaseAll(verdict: Verdict): void {
    [this.inARow, this.holding] = [0, undefined];
    for (const { release } of this.held.splice(0)) release(verdict);
  }

  private get mayRelease(): boolean {
    const { holding, openCalls } = this;
    if (!holding || this.held.length === 0 || this.isProbing()) return false;
    return openCalls === 0 || (holding.earlyReleases > 0 && openCalls === holding.olderCalls);
  }

  private async releaseInTurn(): Promise<void> {
    if (this.isReleasing) return;
    this.isReleasing = true;
    for (let turns = 1; this.mayRelease; turns++) {
      if (this.holding && turns % (QUIET_TURNS + 1) === 0) {
        this.holding.earlyReleases--;
        this.held.sort(byPlace).shift()?.release('up');
      }
      await nextTurn();
    }
    this.isReleasing = false;
  }
}
