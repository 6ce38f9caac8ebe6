import { clamp, project, subtract, type Box, type Point } from '@globalts/core';

export function widths({ lower, upper }: Box): number[] {
  return subtract(upper, lower);
}

/** The distance to the nearest face. It is negative outside the box. */
export function clearance(point: Point, { lower, upper }: Box): number {
  return point.reduce((least, x, i) => Math.min(least, x - lower[i], upper[i] - x), Infinity);
}

/** The part of the box that lies within `radius` of `center` along every axis. */
export function around(center: Point, radius: number, box: Box): Box {
  const corner = (offset: number) => center.map((x) => x + offset);
  return { lower: project(corner(-radius), box), upper: project(corner(radius), box) };
}

/** The point `step` further along one axis, or as far as the box allows. */
export function alongAxis(point: Point, axis: number, step: number, box: Box): number[] {
  const moved = point.slice();
  moved[axis] = clamp(point[axis] + step, box.lower[axis], box.upper[axis]);
  return moved;
}

/** Like `alongAxis`, toward the farther face. */
export function inward(point: Point, axis: number, step: number, box: Box): number[] {
  const isLow = 2 * point[axis] < box.lower[axis] + box.upper[axis];
  return alongAxis(point, axis, isLow ? step : -step, box);
}
