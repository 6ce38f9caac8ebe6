import type { Box, Point, SearchContext, Units } from '@globalts/core';
import type { Coordinates } from '@globalts/toolkit';

/** A variable's size counts as no less than this share of the even part of its range. */
const LEAST_SIZE = 1e-7;

/**
 * A huge range is spread unevenly, which bends the straight valleys of a linear model. In these
 * coordinates each such variable is counted evenly, in units of its size at the start.
 */
export function evenUnits(start: Point, units: Units, { box }: SearchContext): [Coordinates, Box] {
  const { stretchedAxes, valueAt, coordinateOf } = units;
  const sizes = start.map((x, axis) => {
    if (!stretchedAxes.includes(axis)) return 0;
    const value = valueAt(axis, x);
    const slope = Math.abs(valueAt(axis, x - Math.sign(x || 1) * 1e-3) - value) / 1e-3;
    return value === 0 ? slope / 8 : Math.max(Math.abs(value), LEAST_SIZE * slope);
  });
  const inward = (point: Point) => point.map((x, i) => (sizes[i] ? valueAt(i, x) / sizes[i] : x));
  const outward = (point: Point) =>
    point.map((x, i) => (sizes[i] ? coordinateOf(i, x * sizes[i]) : x));
  return [
    { inward, outward },
    { lower: inward(box.lower), upper: inward(box.upper) },
  ];
}
