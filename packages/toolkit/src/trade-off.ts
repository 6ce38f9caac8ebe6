import {
  distance,
  extentOf,
  hasObjectives,
  type GoalEvaluation,
  type Objectives,
  type Random,
  type Run,
} from '@globalts/core';
import { hypervolumeGain } from './hypervolume';

/** Near an end of the front, a gain in one goal is not worth more than its inverse in the others. */
const LEAST_WEIGHT = 0.003;
/** It lies well beyond the ends, so that moving them outward gains volume. */
const REFERENCE = 1.25;
/** Gaps are looked for beside at most this many members. */
const MOST_EXAMINED = 200;

/** The room between two neighbours on the front. */
export interface Gap {
  readonly ends: readonly [GoalEvaluation, GoalEvaluation];
  /** In shares. */
  readonly middle: Objectives;
  /** The hypervolume that a point at the middle would gain. */
  readonly volume: number;
  /** The distance between its ends, in shares. */
  readonly width: number;
}

const sum = (terms: readonly number[]) => terms.reduce((a, b) => a + b, 0);

/**
 * The front of a run at one moment, free of the goals' units. A goal's share is 0 at its best on the
 * front, and 1 at its worst there.
 */
export class TradeOff {
  readonly members: readonly GoalEvaluation[];
  readonly shares: readonly Objectives[];
  readonly reference: Objectives;
  readonly ideal: Objectives;
  readonly widths: readonly number[];

  constructor(run: Run) {
    this.members = run.front;
    this.reference = Array.from({ length: run.goalCount }, () => REFERENCE);
    [this.ideal, this.widths] = scaleOf(run);
    this.shares = this.members.map(({ objectives }) => this.sharesOf(objectives));
  }

  sharesOf(objectives: Objectives): number[] {
    return objectives.map((value, k) => (value - this.ideal[k]) / this.widths[k]);
  }

  gainOf(objectives: Objectives): number {
    return hypervolumeGain(this.sharesOf(objectives), this.shares, this.reference);
  }

  /** Its minimum is the end of the front at which this goal is best. The other goals count with `weight`. */
  toEnd(goal: number, weight = LEAST_WEIGHT): (objectives: Objectives) => number {
    return (objectives) => {
      const shares = this.sharesOf(objectives);
      return shares[goal] + weight * sum(shares);
    };
  }

  /**
   * Its minimum is where the diagonal through these shares meets the front, however concave that is. It is
   * Chebyshev's greatest excess, with the kink rounded off for the sake of smooth methods.
   */
  toDiagonal(middle: Objectives, rounding: number): (objectives: Objectives) => number {
    return (objectives) => {
      const excesses = this.sharesOf(objectives).map((share, k) => share - middle[k]);
      const most = Math.max(...excesses);
      const terms = excesses.map((excess) => Math.exp((excess - most) / rounding));
      return most + rounding * Math.log(sum(terms)) + LEAST_WEIGHT * sum(excesses);
    };
  }

  /** The widest first. On a large front they are those of a sample of the members. */
  gaps(random: Random): Gap[] {
    const { members, shares, reference } = this;
    const gaps = new Map<number, Gap>();
    const stride = Math.max(members.length / MOST_EXAMINED, 1);
    for (let place = stride * random.uniform(); place < members.length; place += stride) {
      const i = Math.floor(place);
      for (let goal = 0; goal < reference.length; goal++) {
        const j = this.neighbourOf(i, goal);
        const key = Math.min(i, j) * members.length + Math.max(i, j);
        if (j < 0 || gaps.has(key)) continue;
        const middle = shares[i].map((share, k) => (share + shares[j][k]) / 2);
        const others = reference.length === 2 ? [shares[i], shares[j]] : shares;
        const ends = [members[Math.min(i, j)], members[Math.max(i, j)]] as const;
        gaps.set(key, {
          ends,
          middle,
          width: distance(shares[i], shares[j], 'euclidean'),
          volume: hypervolumeGain(middle, others, reference),
        });
      }
    }
    return [...gaps.values()].sort((a, b) => b.volume - a.volume);
  }

  /** Of the members that are better mainly in this goal, the nearest; −1 if there is none. */
  private neighbourOf(i: number, goal: number): number {
    const { shares } = this;
    const own = shares[i];
    if (own.length === 2) return goal === 0 ? i - 1 : i + 1 < shares.length ? i + 1 : -1;
    let [nearest, least] = [-1, Infinity];
    for (let j = 0; j < shares.length; j++) {
      const lead = own[goal] - shares[j][goal];
      if (!(lead > 0)) continue;
      let squares = 0;
      for (let k = 0; k < own.length; k++)
        squares += own[k] - shares[j][k] > lead ? Infinity : (own[k] - shares[j][k]) ** 2;
      if (squares < least) [nearest, least] = [j, squares];
    }
    return nearest;
  }
}

/** A point that is a hair better in one goal and far worse in another must not set the scale, so the corners of the front do. */
function scaleOf(run: Run): [ideal: number[], widths: number[]] {
  const front = run.front.map(({ objectives }) => objectives);
  const spread = () => spreadOf(run);
  if (front.length === 0) return spread();
  const { lowest, highest } = extentOf(front);
  let widths = highest.map((high, k) => high - lowest[k] || spread()[1][k]);
  for (let pass = 0; pass < 2; pass++) {
    const { highest: nadir } = extentOf(cornersOf(front, lowest, widths));
    widths = widths.map((width, k) => nadir[k] - lowest[k] || width);
  }
  return [lowest, widths];
}

/** For each goal, the point that is best in it, and the one that is best in all the others. */
function cornersOf(front: readonly Objectives[], ideal: Objectives, widths: Objectives) {
  const corners = [...ideal, ...ideal].map(() => ({ level: Infinity, objectives: front[0] }));
  const offer = (corner: (typeof corners)[number], level: number, objectives: Objectives) =>
    level < corner.level && Object.assign(corner, { level, objectives });
  for (const objectives of front) {
    let total = 0;
    for (let k = 0; k < ideal.length; k++) total += (objectives[k] - ideal[k]) / widths[k];
    for (let k = 0; k < ideal.length; k++) {
      const share = (objectives[k] - ideal[k]) / widths[k];
      offer(corners[2 * k], share + LEAST_WEIGHT * total, objectives);
      offer(corners[2 * k + 1], total - share + LEAST_WEIGHT * total, objectives);
    }
  }
  return corners.map(({ objectives }) => objectives);
}

/** While the front says nothing of a goal: the way from its best value to its median. */
function spreadOf(run: Run): [ideal: number[], widths: number[]] {
  const all = run.history.all().slice(-200).filter(hasObjectives);
  const sorted = Array.from({ length: run.goalCount }, (_, k) =>
    all.map(({ objectives }) => objectives[k]).sort((a, b) => a - b),
  );
  const widthOf = (values: number[]) =>
    values[values.length >> 1] - values[0] || values[values.length - 1] - values[0] || 1;
  return [sorted.map((values) => values.at(0) ?? 0), sorted.map(widthOf)];
}
