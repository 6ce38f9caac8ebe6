import { clamp, type Point, type SearchContext } from '@globalts/core';
import { addScaled, type Matrix } from '@globalts/numerics';

/** The search is cut off after so many partial choices. */
const MOST_NODES = 1500;

/**
 * The points of the grid where a convex quadratic is lowest, by Schnorr and Euchner's enumeration.
 * It sets one discrete variable after another, and lets the others make up for each. `inverse` is
 * that of the Hessian.
 */
export function lowestLevels(
  minimum: Point,
  inverse: Matrix,
  count: number,
  { box, grid, integerAxes }: SearchContext,
): Point[] {
  const order = conditionals(inverse, integerAxes);
  let found: { point: Point; height: number }[] = [];
  let nodes = 0;

  const visit = (point: Point, height: number, depth: number) => {
    if (depth === order.length) {
      found = [...found, { point, height }].sort((a, b) => a.height - b.height).slice(0, count);
      return;
    }
    const { axis, variance, follow } = order[depth];
    const aim = point[axis];
    const nearest = point.with(axis, clamp(aim, box.lower[axis], box.upper[axis]));
    const levelAt = (offset: number) => grid.step(nearest, axis, offset)[axis];
    // Two fronts move outward from the nearest level. One that has reached its bound is NaN.
    const fronts = [0, -1].map((offset) => ({ offset, level: levelAt(offset) }));
    if (fronts[1].level === fronts[0].level) fronts[1].level = NaN;
    while (nodes++ < MOST_NODES) {
      const [up, down] = fronts.map(({ level }) =>
        Number.isNaN(level) ? Infinity : Math.abs(level - aim),
      );
      const front = fronts[up <= down ? 0 : 1];
      const shift = front.level - aim;
      const reached = height + (shift * shift) / variance;
      if (!(reached < (found.at(count - 1)?.height ?? Infinity))) return;
      visit(
        point.map((x, i) => x + shift * follow[i]),
        reached,
        depth + 1,
      );
      const next = levelAt((front.offset += front.offset < 0 ? -1 : 1));
      front.level = next === front.level ? NaN : next;
    }
  };
  visit(minimum, 0, 0);
  return found.map(({ point }) => point);
}

/** For each discrete variable, the stiffest first: how far it yields, and how the others follow when it is moved and held. */
function conditionals(inverse: Matrix, axes: readonly number[]) {
  const left = new Set(axes);
  return axes.map(() => {
    const axis = [...left].reduce((a, b) => (inverse[b][b] < inverse[a][a] ? b : a));
    left.delete(axis);
    const column = inverse[axis].slice();
    const follow = column.map((entry) => entry / column[axis] || 0);
    inverse.forEach((row, i) => addScaled(row, -follow[i], column));
    return { axis, variance: Math.max(column[axis], 1e-300), follow };
  });
}
