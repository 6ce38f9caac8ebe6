// What Auto's campaigns share.
import type { Point, Sample } from '@globalts/core';

/** A step that spans the large-scale shape of the function, in a box that is 2 wide. */
export const WIDE_STEP = 0.4;

/** Hansen's default for an evolution strategy. */
export const smallPopulation = (dimension: number) => 4 + Math.floor(3 * Math.log(dimension));

/** For a search that only needs a place to begin. */
export const unevaluated = (point: Point): Sample => ({ point, value: Infinity });
