import {
  byValue,
  clamp,
  distance,
  type Point,
  type Random,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';

/** The share of the population, from its best on, that the others are drawn toward. */
const LEADERS = 0.05;
/** The spread leaves out this share of the points at each end. */
const STRAGGLERS = 0.15;

/** The points of a differential evolution, best first. */
export class Population {
  /** The evaluations that it has taken. */
  cost: number;
  private readonly history: SuccessHistory;
  private readonly beaten: Point[] = [];
  private sizeAt: (cost: number) => number = () => this.size;

  private constructor(
    private readonly members: Sample[],
    private readonly context: SearchContext,
  ) {
    this.cost = members.length;
    this.history = new SuccessHistory(context.random);
  }

  /** Points from all over the box. A start with a value takes the place of one. */
  static *drawn(size: number, context: SearchContext, start?: Sample): Search<Population> {
    const points = Array.from({ length: size }, () => context.random.pointIn(context.box));
    const members = yield* evaluated(points, context);
    if (start && start.value < Infinity) members[0] = start;
    return new Population(members.sort(byValue), context);
  }

  get size(): number {
    return this.members.length;
  }

  get best(): Sample {
    return this.members[0];
  }

  get valueRange(): number {
    return this.members[this.size - 1].value - this.best.value;
  }

  /** The longest distance from the best point. */
  get reach(): number {
    return Math.max(...this.members.map(({ point }) => distance(point, this.best.point, 'max')));
  }

  /** How wide the bulk of the better half is, in the median over the variables. */
  get spread(): number {
    const better = this.members.slice(0, this.size >> 1);
    const at = (sorted: Float64Array, share: number) => sorted[Math.floor(share * sorted.length)];
    const widths = Float64Array.from(this.best.point, (_, axis) => {
      const places = Float64Array.from(better, ({ point }) => point[axis]).sort();
      return at(places, 1 - STRAGGLERS) - at(places, STRAGGLERS);
    });
    return at(widths.sort(), 0.5);
  }

  /** From now on it loses its worst points steadily, so that `least` are left after so many evaluations. */
  shrinkTo(least: number, evaluations: number): void {
    const { size, cost: from } = this;
    this.sizeAt = (cost) =>
      Math.round(
        Math.max(size - ((size - least) * (cost - from)) / Math.max(evaluations, 1), least),
      );
  }

  /** Each point is replaced by its trial, unless that is worse. */
  *breed(): Search<void> {
    const { members, history, beaten, context } = this;
    const settings = members.map(() => history.draw());
    const trials = yield* evaluated(
      settings.map((setting, k) => trialFor(k, setting, members, beaten, context)),
      context,
    );
    this.cost += trials.length;
    history.learn(settings.filter((_, k) => trials[k].value < members[k].value));
    trials.forEach((trial, k) => {
      if (trial.value < members[k].value) beaten.push(members[k].point);
      if (trial.value <= members[k].value) members[k] = trial;
    });
    members.sort(byValue).splice(this.sizeAt(this.cost));
    while (beaten.length > this.size) beaten.splice(context.random.integer(beaten.length), 1);
  }
}

function* evaluated(points: readonly Point[], { grid }: SearchContext): Search<Sample[]> {
  const values = (yield points.map(grid.snap)) as number[];
  return points.map((point, k) => ({ point, value: values[k] }));
}

interface Setting {
  /** The factor on the differences, and the chance that a variable changes. */
  readonly scale: number;
  readonly crossover: number;
}

/** The mutation current-to-pbest/1 with binomial crossover. A variable that would leave the box goes halfway to its face. */
function trialFor(
  place: number,
  { scale, crossover }: Setting,
  ranked: readonly Sample[],
  beaten: readonly Point[],
  { random, box }: SearchContext,
): Point {
  const { length: size } = ranked;
  const leader = ranked[random.integer(Math.max(Math.round(LEADERS * size), 2))].point;
  const other = (place + 1 + random.integer(size - 1)) % size;
  const last = (other + 1 + random.integer(size + beaten.length - 1)) % (size + beaten.length);
  const [to, from] = [ranked[other].point, last < size ? ranked[last].point : beaten[last - size]];
  const { point } = ranked[place];
  const surely = random.integer(point.length);
  return point.map((x, i) => {
    if (i !== surely && random.uniform() > crossover) return x;
    const moved = x + scale * (leader[i] - x + to[i] - from[i]);
    const inside = clamp(moved, box.lower[i], box.upper[i]);
    return inside === moved ? moved : (x + inside) / 2;
  });
}

/** The settings that have succeeded in the latest generations. */
class SuccessHistory {
  private readonly means: Setting[] = Array.from({ length: 5 }, () => ({
    scale: 0.6,
    crossover: 0.9,
  }));

  constructor(private readonly random: Random) {}

  draw(): Setting {
    const { means, random } = this;
    const mean = means[random.integer(means.length)];
    let scale = 0;
    while (scale <= 0) scale = mean.scale + 0.1 * Math.tan(Math.PI * (random.uniform() - 0.5));
    return {
      scale: Math.min(scale, 1),
      crossover: clamp(mean.crossover + 0.1 * random.normal(), 0, 1),
    };
  }

  /** Lehmer's mean leans to the larger values, which keeps the population from closing in too soon. */
  learn(successes: readonly Setting[]): void {
    if (successes.length === 0) return;
    const meanOf = (field: keyof Setting) =>
      successes.reduce((sum, each) => sum + each[field] ** 2, 0) /
      (successes.reduce((sum, each) => sum + each[field], 0) || 1);
    this.means.shift();
    this.means.push({ scale: meanOf('scale'), crossover: meanOf('crossover') });
  }
}
