type Point = readonly number[];

/** A streak is suspect from this many surprises on if they are this unlikely, and at its longest in any case. */
export const SHORTEST_STREAK = 4;
const [UNLIKELY, LONGEST_STREAK] = [1e-4, 40];
const REMEMBERED_CALLS = 256;

/**
 * The breakdowns since the last success, and whether they look like an outage. One is a surprise if the
 * nearest earlier point worked; inside a region that is known to be bad, it says nothing.
 */
export class Streak {
  /** Until a point is known to work, there is nothing to probe with, and no streak is counted. */
  canProbe = false;
  private points: Point[] = [];
  private surprises = 0;
  private earlier: { point: Point; hasFailed: boolean }[] = [];
  private before = { calls: 0, surprises: 0, mostSurprises: 0 };

  get isSuspect(): boolean {
    const { before, surprises } = this;
    if (this.points.length >= LONGEST_STREAK) return true;
    const chance = ((before.surprises + 1) / (before.calls + 12)) ** surprises;
    return surprises >= Math.max(SHORTEST_STREAK, 2 * before.mostSurprises) && chance < UNLIKELY;
  }

  addSuccess(point: Point): void {
    this.canProbe = true;
    this.endAsChance();
    this.remember(point, false);
  }

  addBreakdown(point: Point): void {
    if (this.canProbe) {
      if (!this.isNearestToFailure(point)) this.surprises++;
      this.points.push(point);
    } else {
      this.remember(point, true);
    }
  }

  /** Ends the streak: the breakdowns were the points' own. */
  endAsChance(): void {
    if (this.points.length === 0) return;
    const { before, surprises } = this;
    before.surprises += surprises;
    before.mostSurprises = Math.max(before.mostSurprises, surprises);
    this.surprises = 0;
    for (const point of this.points.splice(0)) this.remember(point, true);
  }

  /** A copy that knows the same earlier calls, and either goes on with this streak or begins its own. */
  branch(goesOn: boolean): Streak {
    const copy = new Streak();
    copy.canProbe = this.canProbe;
    [copy.earlier, copy.before] = [this.earlier.slice(), { ...this.before }];
    if (goesOn) [copy.points, copy.surprises] = [this.points.slice(), this.surprises];
    return copy;
  }

  private remember(point: Point, hasFailed: boolean): void {
    this.earlier[this.before.calls++ % REMEMBERED_CALLS] = { point, hasFailed };
  }

  private isNearestToFailure(point: Point): boolean {
    const { earlier } = this;
    // The points are in the user's units, so each variable is measured by its spread.
    const spreads = point.map((x, i) => {
      let most = 0;
      for (const call of earlier) most = Math.max(most, Math.abs(call.point[i] - x));
      return most || 1;
    });
    let [least, hasFailed] = [Infinity, false];
    for (const call of earlier) {
      let squared = 0;
      for (let i = 0; i < point.length && squared < least; i++)
        squared += ((call.point[i] - point[i]) / spreads[i]) ** 2;
      if (squared < least) [least, hasFailed] = [squared, call.hasFailed];
    }
    return hasFailed;
  }
}
