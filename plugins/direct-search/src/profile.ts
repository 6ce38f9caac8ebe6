import type { Random } from '@globalts/core';

/** The shortest step toward the vertex of a parabola. */
const RESOLUTION = 1e-10;
/** Every so many rounds a dip is refined although it promises no new record. */
const REFINE_EVERY = 4;
/** A dip whose height is known within this share needs no more points. */
const SETTLED = 0.01;
const LOPSIDED = 10;

interface Vertex {
  readonly position: number;
  readonly height: number;
}

/** What is known along one variable: heights above the best point, in order of position. */
export class Profile {
  private positions: number[];
  private heights = [0];

  constructor(
    start: number,
    private readonly lower: number,
    private readonly upper: number,
  ) {
    this.positions = [start];
  }

  add(position: number, height: number): void {
    const after = this.positions.findIndex((known) => known > position);
    const index = after < 0 ? this.positions.length : after;
    this.positions.splice(index, 0, position);
    this.heights.splice(index, 0, height);
    if (height < 0) this.heights = this.heights.map((known) => known - height);
  }

  /** The position of the lowest height. */
  get lowest(): number {
    return this.positions[this.heights.indexOf(0)];
  }

  /** Heights that were all measured against the same best point. */
  addAll(entries: readonly (readonly [position: number, height: number])[]): void {
    let fall = 0;
    for (const [position, height] of entries) {
      this.add(position, height - fall);
      fall = Math.min(fall, height);
    }
  }

  /** Where to look next, for several workers: the most promising vertices, and then intervals. */
  several(count: number, round: number, noise: number, random: Random): number[] {
    const trial = new Profile(0, this.lower, this.upper);
    [trial.positions, trial.heights] = [[...this.positions], [...this.heights]];
    const places = this.vertices()
      .filter(
        ({ height }, rank) =>
          height < -noise || (rank < count / 3 && count > 2) || round % REFINE_EVERY === 0,
      )
      .slice(0, Math.ceil(count / 2))
      .map(({ position }) => position);
    for (const end of [this.lower, this.upper])
      if (!this.positions.includes(end) && !places.includes(end)) places.push(end);
    // Each place that is taken counts as measured, at the height of its neighbours.
    const pretend = (position: number) => {
      const after = trial.positions.findIndex((known) => known > position);
      const around = trial.heights.slice(Math.max(after - 1, 0), after + 1);
      trial.add(position, Math.max(around.reduce((a, b) => a + b, 0) / 2, 0));
    };
    places.forEach(pretend);
    while (places.length < count) {
      const place = trial.easiestInterval(random.uniform());
      places.push(place);
      pretend(place);
    }
    return places.slice(0, count);
  }

  /** Where to look next. Gains below `noise` do not count, and `chance` is uniform on [0, 1). */
  next(round: number, noise: number, chance: number): number {
    const { positions, lower, upper } = this;
    if (positions[0] > lower) return lower;
    if (positions[positions.length - 1] < upper) return upper;
    const vertex = this.vertices().at(0);
    const isPromising = vertex && (vertex.height < -noise || round % REFINE_EVERY === 0);
    return isPromising ? vertex.position : this.easiestInterval(chance);
  }

  /** One for each dip, lowest first. */
  private vertices(): Vertex[] {
    const { positions: x, heights: y } = this;
    const vertices = [];
    for (let i = 1; i + 1 < x.length; i++) {
      if (!(y[i] < y[i - 1] && y[i] < y[i + 1])) continue;
      const { offset, height } = this.parabolaAt(i);
      if (!(Math.abs(offset) > RESOLUTION) || (y[i] > 0 && y[i] - height < SETTLED * y[i]))
        continue;
      vertices.push(this.vertexFromOneSide(i) ?? { position: this.safeguarded(i, offset), height });
    }
    return vertices.sort((a, b) => a.height - b.height);
  }

  /** The vertex of the parabola through a place and its neighbours. It is NaN unless that opens upward. */
  private parabolaAt(i: number): { offset: number; height: number } {
    const { positions: x, heights: y } = this;
    const [left, right] = [x[i] - x[i - 1], x[i + 1] - x[i]];
    const [fall, rise] = [(y[i] - y[i - 1]) / left, (y[i + 1] - y[i]) / right];
    const curvature = (rise - fall) / (left + right);
    const offset = curvature > 0 ? -(fall + curvature * left) / (2 * curvature) : NaN;
    return { offset, height: y[i] - curvature * offset * offset };
  }

  /** Where one side of a dip is much steeper, as under a penalty, its three lowest points lie on the other and tell more. */
  private vertexFromOneSide(dip: number): Vertex | undefined {
    const { positions: x, heights: y } = this;
    const side = [-1, 1].find(
      (way) => y[dip + way] < y[dip + 2 * way] && y[dip + 2 * way] < y[dip - way],
    );
    if (!side) return undefined;
    const { offset, height } = this.parabolaAt(dip + side);
    const position = x[dip + side] + offset;
    const isInside = x[dip - 1] < position && position < x[dip + 1];
    return isInside && Math.abs(position - x[dip]) > RESOLUTION ? { position, height } : undefined;
  }

  /** A lopsided bracket makes parabolas creep, so its long side is cut instead. */
  private safeguarded(dip: number, offset: number): number {
    const { positions: x } = this;
    const [left, right] = [x[dip] - x[dip - 1], x[dip + 1] - x[dip]];
    if (right > LOPSIDED * left) return x[dip] + Math.max(offset, 2 * left);
    return x[dip] + (left > LOPSIDED * right ? Math.min(offset, -2 * right) : offset);
  }

  /** STEP: the interval in which the flattest parabola would reach below the best point. */
  private easiestInterval(chance: number): number {
    const { positions: x, heights: y } = this;
    const finite = y.filter((height) => height < Infinity).sort((a, b) => a - b);
    // Without a margin the intervals next to the best point would be divided for ever.
    const margin = 0.01 * finite[finite.length >> 1] + Number.MIN_VALUE;
    const depth = (i: number) => Math.sqrt(Math.min(y[i], finite[finite.length - 1]) + margin);
    let [easiest, least] = [0, Infinity];
    for (let i = 0; i + 1 < x.length; i++) {
      const difficulty = (depth(i) + depth(i + 1)) / (x[i + 1] - x[i]);
      if (difficulty < least) [easiest, least] = [i, difficulty];
    }
    return x[easiest] + (0.4 + 0.2 * chance) * (x[easiest + 1] - x[easiest]);
  }
}
