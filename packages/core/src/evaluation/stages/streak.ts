type Point = readonly number[];

/** A streak is suspect from this many surprises on if they are this unlikely, and at its longest in any case. */
const [FEWEST_SURPRISES, UNLIKELY, LONGEST_STREAK] = [4, 1e-4, 40];
const REMEMBERED_CALLS = 256;

/**
 * The breakdowns since the last success, and whether they look like an outage. One is a surprise if the
 * nearest earlier point worked; inside a region that is known to be bad, it says nothing.
 */
export class Streak {
  private readonly points: Point[] = [];
  private surprises = 0;
  private readonly earlier: { point: Point; hasFailed: boolean }[] = [];
  private readonly before = { calls: 0, surprises: 0, mostSurprises: 0 };

  addSuccess(point: Point): void {
    this.endAsChance();
    this.remember(point, false);
  }

  /** Adds a breakdown, unless it makes the streak suspect. */
  admit(point: Point): boolean {
    const { before } = this;
    const surprises = this.surprises + (this.isNearestToFailure(point) ? 0 : 1);
    const chance = ((before.surprises + 1) / (before.calls + 12)) ** surprises;
    const isUnusual =
      surprises >= Math.max(FEWEST_SURPRISES, 2 * before.mostSurprises) && chance < UNLIKELY;
    if (isUnusual || this.points.length + 1 >= LONGEST_STREAK) return false;
    this.points.push(point);
    this.surprises = surprises;
    return true;
  }

  /** Ends the streak: the breakdowns were the points' own. */
  endAsChance(): void {
    if (this.points.length === 0) return;
    const { before, surprises } = this;
    before.surprises += surprises;
    before.mostSurprises = Math.max(before.mostSurprises, surprises);
    for (const point of this.takePoints()) this.remember(point, true);
  }

  /** Ends the streak, and learns nothing from it. */
  takePoints(): Point[] {
    this.surprises = 0;
    return this.points.splice(0);
  }

  private remember(point: Point, hasFailed: boolean): void {
    this.earlier[this.before.calls++ % REMEMBERED_CALLS] = { point, hasFailed };
  }

  private isNearestToFailure(point: Point): boolean {
    const { earlier } = this;
    // The points are in the user's units, so each variable is measured by its spread.
    const spreads = point.map((x, i) =>
      earlier.reduce((most, call) => Math.max(most, Math.abs(call.point[i] - x)), 0),
    );
    let [least, hasFailed] = [Infinity, false];
    for (const call of earlier) {
      const squared = point.reduce(
        (sum, x, i) => sum + ((call.point[i] - x) / (spreads[i] || 1)) ** 2,
        0,
      );
      if (squared < least) [least, hasFailed] = [squared, call.hasFailed];
    }
    return hasFailed;
  }
}
