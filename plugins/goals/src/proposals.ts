import {
  clamp,
  distance,
  hasObjectives,
  type GoalEvaluation,
  type Objectives,
  type Point,
  type Run,
} from '@globalts/core';
import { hypervolumeGain, type Gap, type TradeOff } from '@globalts/toolkit';
import { LocalModel } from './local-model';
import { nearestTo } from './nearest';

/**
 * The middle between a gap's ends, or the best point of a model when it may change one variable or
 * all of them. The first two spare variables that lie in a kink or a narrow well.
 */
export const MOVES = ['middle', 'one', 'all'] as const;
export type Move = (typeof MOVES)[number];

/** The trial points of a climb on a model, by the variables that it moves. */
const trialsFor = (free: number) => (free === 1 ? 12 : Math.min(12 * (free + 2), 200));
/** A limit must hold by this share of how much it varies nearby. */
const MARGIN = 1e-3;
/** The members for each goal against which a point's gain is measured. */
const RIVALS = 8;
/** How far a climb may go: this share of the gap's width, or a random share of the model's reach. */
const RADIUS = { ofGap: 0.3, ofModel: 2, range: 6 };
/** For a move in one variable, so many are tried on the model. */
const MOST_AXES = 4;
const MOST_RECENT = 3000;

/** Chooses the points of one round. Each takes those before it for evaluated. */
export class Proposals {
  private readonly evaluations: GoalEvaluation[];
  private readonly expected: Objectives[];
  private readonly taken = new Set<string>();

  constructor(
    private readonly run: Run,
    private readonly tradeOff: TradeOff,
  ) {
    this.evaluations = run.history.all().slice(-MOST_RECENT).filter(hasObjectives);
    if (run.history.size > MOST_RECENT || this.evaluations.length === 0)
      this.evaluations.push(...tradeOff.members);
    this.expected = [...tradeOff.shares];
  }

  inGap({ ends: [a, b], middle }: Gap, move: Move): Point {
    const { grid, random } = this.run;
    const side = random.uniform() < 0.5 ? a : b;
    const between = a.point.map((x, i) =>
      grid.choiceAxes.includes(i) ? side.point[i] : (x + b.point[i]) / 2,
    );
    const span = a.point.map((x, i) => (grid.choiceAxes.includes(i) ? 0 : b.point[i] - x));
    if (move === 'middle') return this.fresh(between, Math.hypot(...span) / 4);
    const fromSide = move === 'one' && random.uniform() < 0.5;
    return this.climb(fromSide ? side.point : between, span, move, this.gainNear(middle));
  }

  atEnd(goal: number, move: Move): Point {
    const { tradeOff } = this;
    const toEnd = tradeOff.toEnd(goal);
    const { point } = tradeOff.members.reduce((a, b) =>
      toEnd(b.objectives) < toEnd(a.objectives) ? b : a,
    );
    const still = point.map(() => 0);
    return this.climb(point, still, move, (objectives) => -Math.atan(toEnd(objectives)));
  }

  /** The gain among the nearest members. Without any, it is negative and rises toward the middle of the gap. */
  private gainNear(middle: Objectives): (objectives: Objectives) => number {
    const { tradeOff, expected } = this;
    const nearest = nearestTo(middle, expected, (shares) => shares, RIVALS * middle.length + 1);
    const [near, far] = [2, RIVALS].map(
      (count) => nearest.at(count * middle.length)?.gap ?? Infinity,
    );
    const rivals = nearest.map(({ item }) => item);
    // Beyond them lie other members, so no gain is believed there.
    const reference = tradeOff.reference.map((level, k) => Math.min(level, middle[k] + 2 * far));
    return (objectives) => {
      const shares = tradeOff
        .sharesOf(objectives)
        .map((share, k) => Math.max(share, middle[k] - 2 * near));
      const excess = Math.max(...shares.map((share, k) => share - middle[k]), 0);
      return hypervolumeGain(shares, rivals, reference) || -Math.atan(excess);
    };
  }

  /** An evolution strategy with one parent, on a model around the centre. It may also slide along `span`. */
  private climb(
    center: Point,
    span: Point,
    move: Move,
    gainOf: (objectives: Objectives) => number,
  ): Point {
    const { dimension: n, random, grid } = this.run;
    const model = LocalModel.around(center, this.evaluations);
    const width = Math.hypot(...span);
    const radius = Math.max(
      RADIUS.ofGap * width,
      RADIUS.ofModel * model.reach * RADIUS.range ** -random.uniform(),
    );
    const scored = (raw: Point) => {
      const point = grid.snap(raw);
      const { objectives, violation } = model.at(point, MARGIN);
      return { point, objectives, score: violation > 0 ? -2 - violation : gainOf(objectives) };
    };
    const free = move === 'one' ? 1 : n;
    const walk = (axis: number | undefined) => {
      let here = scored(center);
      for (let k = 0, step = radius / Math.sqrt(free) / 2; k < trialsFor(free); k++) {
        const along = axis === undefined ? (random.normal() * step) / (width || 1) : 0;
        const far = here.point.map((x, i) => {
          const isFree = (axis ?? i) === i && !grid.choiceAxes.includes(i);
          return x + along * span[i] + (isFree ? step * random.normal() : 0);
        });
        const share = Math.min(radius / distance(far, center, 'euclidean'), 1);
        const next = scored(far.map((x, i) => clamp(center[i] + share * (x - center[i]), -1, 1)));
        const isHigher = next.score > here.score;
        if (isHigher) here = next;
        // The one-fifth rule.
        step = Math.min(step * (isHigher ? 1.4 : 0.92), radius);
      }
      return here;
    };
    const axes =
      move === 'one'
        ? Array.from({ length: Math.min(n, MOST_AXES) }, () => random.integer(n))
        : [undefined];
    const best = axes.map(walk).reduce((a, b) => (b.score > a.score ? b : a));
    this.expected.push(this.tradeOff.sharesOf(best.objectives));
    return this.fresh(best.point, radius);
  }

  /** The point, or if that is known a neighbour in one variable. */
  private fresh(wanted: Point, step: number): Point {
    const { grid, history, random, dimension } = this.run;
    let point = grid.snap(wanted);
    for (let k = 0; k < 10 && (history.at(point) ?? this.taken.has(point.join())); k++) {
      const [axis, offset] = [random.integer(dimension), step * random.normal()];
      point =
        Math.abs(offset) < 2 / grid.levels[axis]
          ? grid.step(point, axis, offset < 0 ? -1 : 1)
          : grid.snap(point.with(axis, clamp(point[axis] + offset, -1, 1)));
    }
    this.taken.add(point.join());
    return point;
  }
}
