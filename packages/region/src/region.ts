import { clamp, type Point } from '@globalts/core';
import type { Domain, Requirements } from '@globalts/core/runtime';
import { cholesky, inner, solveFactored, zeros } from '@globalts/numerics';

const MOST_STEPS = 60;
const SPACING = 1e-6;
/** A step aims this far beyond the edge, and further with each miss: rounding may undo a short one. */
const [FIRST_OVERSHOOT, OVERSHOOT_GROWTH, EXACT_STEPS] = [1e-14, 2, 3];
const RIDGE = 1e-10;

/** The points that meet the requirements, in the algorithms' box. */
export class Region {
  /** Those that the requirements name, and of these the ones that have an order. */
  readonly axes: readonly number[];
  readonly orderedAxes: readonly number[];

  constructor(
    private readonly domain: Domain,
    private readonly requirements: Requirements,
  ) {
    this.axes = domain.axesAt(requirements.positions);
    this.orderedAxes = this.axes.filter((axis) => !domain.grid.choiceAxes.includes(axis));
  }

  contains(point: Point): boolean {
    const x = this.domain.unscale(point);
    return x !== undefined && this.requirements.brokenAt(x) === undefined;
  }

  /** A near point of the region, by Gauss–Newton steps on what is missed; nothing if they find none. */
  project(from: Point): Point | undefined {
    let point = from;
    const active = new Set<number>();
    for (let step = 0; step < MOST_STEPS; step++) {
      if (this.contains(point)) return point;
      const excesses = this.excessesAt(point);
      if (excesses.includes(Infinity)) return undefined;
      // An edge that was just reached is kept to, or the steps would zigzag into a corner.
      const edges = [...excesses.keys()].filter((k) => excesses[k] >= 0 || active.has(k));
      active.clear();
      for (const k of edges) if (excesses[k] >= 0) active.add(k);
      const overshoot = step < EXACT_STEPS ? 0 : FIRST_OVERSHOOT * OVERSHOOT_GROWTH ** step;
      const next = this.stepToward(edges, point, excesses, overshoot);
      if (!next) return undefined;
      point = next;
    }
    return undefined;
  }

  private excessesAt(point: Point): number[] {
    return this.requirements.excessesAt(this.domain.unscale(point) ?? []);
  }

  private stepToward(
    edges: readonly number[],
    point: Point,
    excesses: readonly number[],
    overshoot: number,
  ): Point | undefined {
    const { orderedAxes: axes } = this;
    const columns = axes.map((axis) => this.slopesAlong(axis, point, excesses));
    const isBlocked = (i: number, way: number) =>
      Math.abs(point[axes[i]]) >= 1 && way * point[axes[i]] > 0;
    const solve = (isHeld: (i: number) => boolean) =>
      shortestStep(
        edges.map((k) => Float64Array.from(columns, (column, i) => (isHeld(i) ? 0 : column[k]))),
        edges.map((k) => excesses[k]),
        overshoot,
      );
    const free = solve(() => false);
    const step = free?.some((way, i) => isBlocked(i, way))
      ? solve((i) => isBlocked(i, free[i]))
      : free;
    if (!step) return undefined;
    const next = point.slice();
    axes.forEach((axis, i) => (next[axis] = clamp(point[axis] + step[i], -1, 1)));
    return next;
  }

  private slopesAlong(axis: number, point: Point, excesses: readonly number[]): number[] {
    const { domain } = this;
    const isDiscrete = domain.integerAxes.includes(axis);
    const way = point[axis] > 0 ? -1 : 1;
    const [here, there] = isDiscrete
      ? [0, way].map((count) => domain.shift(point, axis, count))
      : [point, point.with(axis, point[axis] + way * SPACING)];
    return this.excessesAt(there)
      .map((excess, k) => (excess - excesses[k]) / (there[axis] - here[axis]))
      .map((slope) => (Number.isFinite(slope) ? slope : 0));
  }
}

/** The shortest step after which each plane is undercut by `overshoot`. */
function shortestStep(
  gradients: readonly Float64Array[],
  excesses: readonly number[],
  overshoot: number,
): Float64Array | undefined {
  const planes = gradients
    .map((gradient, k) => ({
      gradient,
      excess: excesses[k],
      length: Math.sqrt(inner(gradient, gradient)),
    }))
    .filter(({ length }) => length > 0)
    .map(({ gradient, excess, length }) => ({
      normal: gradient.map((slope) => slope / length),
      gap: Math.max(excess / length + overshoot, 0),
    }))
    // The two sides of an equality, or of a thin band, cannot both be held.
    .filter(
      ({ normal, gap }, _, all) =>
        !all.some((other) => other.gap > gap && inner(other.normal, normal) < -0.999),
    );
  if (planes.length === 0) return undefined;
  const products = planes.map(({ normal }, i) =>
    Float64Array.from(planes, (other, j) => inner(normal, other.normal) + (i === j ? RIDGE : 0)),
  );
  const factor = zeros(planes.length);
  if (!cholesky(products, factor)) return undefined;
  const weights = solveFactored(
    factor,
    Float64Array.from(planes, ({ gap }) => gap),
  );
  return planes[0].normal.map((_, i) =>
    planes.reduce((sum, { normal }, k) => sum - weights[k] * normal[i], 0),
  );
}
