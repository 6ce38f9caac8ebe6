// The transformations that the BBOB functions are composed of, under the names of their definitions.
import { dot, vector } from '@globalts/core';
import type { TestProblem } from './problem';

export type Landscape = TestProblem['objective'];

/** Returns its own buffer, which the next call overwrites. */
export type Transform = (x: readonly number[]) => readonly number[];

export const BBOB_BOUND = 5;

/** The function `outer` of a point that went through the transforms, from left to right. */
export function compose(transforms: readonly Transform[], outer: Landscape): Landscape {
  return (x) => {
    for (const transform of transforms) x = transform(x);
    return outer(x);
  };
}

export function eachCoordinate(
  dimension: number,
  coordinate: (x: readonly number[], i: number) => number,
): Transform {
  const image = vector(dimension);
  return (x) => {
    for (let i = 0; i < dimension; i++) image[i] = coordinate(x, i);
    return image;
  };
}

/** (i − 1) / (D − 1) for each coordinate: from 0 to 1. */
export function ramp(dimension: number): number[] {
  return vector(dimension).map((_, i) => i / (dimension - 1));
}

export function relativeTo(origin: readonly number[]): Transform {
  const image = vector(origin.length);
  return (x) => {
    for (let i = 0; i < image.length; i++) image[i] = x[i] - origin[i];
    return image;
  };
}

export function multiply(matrix: readonly number[][]): Transform {
  const image = vector(matrix.length);
  return (x) => {
    for (let i = 0; i < image.length; i++) image[i] = dot(matrix[i], x);
    return image;
  };
}

/** Λ^α */
export function condition(dimension: number, alpha: number): Transform {
  const scales = ramp(dimension).map((t) => alpha ** (t / 2));
  const image = vector(dimension);
  return (x) => {
    for (let i = 0; i < dimension; i++) image[i] = scales[i] * x[i];
    return image;
  };
}

/** T_asy^β */
export function skew(dimension: number, beta: number): Transform {
  const slopes = ramp(dimension).map((t) => beta * t);
  return eachCoordinate(dimension, (x, i) =>
    x[i] > 0 ? x[i] ** (1 + slopes[i] * Math.sqrt(x[i])) : x[i],
  );
}

/** T_osz of one number. */
export function oscillation(x: number): number {
  if (x === 0) return 0;
  const log = Math.log(Math.abs(x));
  const wave =
    x > 0 ? Math.sin(10 * log) + Math.sin(7.9 * log) : Math.sin(5.5 * log) + Math.sin(3.1 * log);
  return x * Math.exp(0.049 * wave);
}

/** T_osz */
export function oscillate(dimension: number): Transform {
  return eachCoordinate(dimension, (x, i) => oscillation(x[i]));
}

/** f_pen, which is 0 inside the box. */
export function boundaryPenalty(x: readonly number[]): number {
  let sum = 0;
  for (const coordinate of x) {
    const excess = Math.abs(coordinate) - BBOB_BOUND;
    if (excess > 0) sum += excess * excess;
  }
  return sum;
}
