/** A position in scaled coordinates: every free variable runs from -1 to 1. */
export type Point = readonly number[];

/** A point with the value to minimise there. A failed point has the value +Infinity. */
export interface Sample {
  readonly point: Point;
  readonly value: number;
}

export interface Box {
  readonly lower: Point;
  readonly upper: Point;
}

export type Norm = 'max' | 'euclidean';

/**
 * A vector of `length` equal numbers. It is built so that the engine stores unboxed doubles from
 * the start, which keeps the loops of every algorithm on one array representation.
 */
export function vector(length: number, fill = 0): number[] {
  const result = [0.5];
  result.length = 0;
  for (let i = 0; i < length; i++) result.push(fill);
  return result;
}

/** One blank for each length, which no other code sees. */
const blanks = new Map<number, number[]>();

/**
 * A copy that the engine stores as packed doubles. An array that comes from another thread is not,
 * and one such argument is enough to slow down every later call of a function. It is a slice,
 * because a literal takes on whatever kind any of its earlier arrays has ended up with.
 */
export function packed(numbers: readonly number[]): number[] {
  let blank = blanks.get(numbers.length);
  if (!blank) {
    blank = JSON.parse(`[${Array<number>(numbers.length).fill(0.5).join()}]`) as number[];
    blanks.set(numbers.length, blank);
  }
  const result = blank.slice();
  for (let i = 0; i < result.length; i++) result[i] = numbers[i];
  return result;
}

export function intoUnitBox(point: Point): number[] {
  const result = packed(point);
  for (let i = 0; i < result.length; i++) result[i] = clamp(result[i], -1, 1);
  return result;
}

export function unitBox(dimension: number): Box {
  return { lower: vector(dimension, -1), upper: vector(dimension, 1) };
}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

/** The point of the box that is nearest to `point`. */
export function project(point: Point, { lower, upper }: Box): number[] {
  const result = point.slice();
  for (let i = 0; i < result.length; i++) result[i] = clamp(result[i], lower[i], upper[i]);
  return result;
}

/** `from + step · direction`, projected onto the box. */
export function move(from: Point, direction: Point, step: number, { lower, upper }: Box): number[] {
  const result = from.slice();
  for (let i = 0; i < result.length; i++) {
    result[i] = clamp(from[i] + step * direction[i], lower[i], upper[i]);
  }
  return result;
}

export function subtract(a: Point, b: Point): number[] {
  const result = a.slice();
  for (let i = 0; i < result.length; i++) result[i] -= b[i];
  return result;
}

export function dot(a: Point, b: Point): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Scales `direction` to length one in place, and returns the length that it had. */
export function normalize(direction: number[]): number {
  const length = Math.sqrt(dot(direction, direction));
  if (length > 0) for (let i = 0; i < direction.length; i++) direction[i] /= length;
  return length;
}

export function distance(a: Point, b: Point, norm: Norm): number {
  let result = 0;
  if (norm === 'max') {
    for (let i = 0; i < a.length; i++) result = Math.max(result, Math.abs(a[i] - b[i]));
    return result;
  }
  for (let i = 0; i < a.length; i++) result += (a[i] - b[i]) * (a[i] - b[i]);
  return Math.sqrt(result);
}

/** Ascending order of value. Unlike a subtraction it also holds between failed points. */
export function byValue(a: Sample, b: Sample): number {
  return a.value < b.value ? -1 : a.value > b.value ? 1 : 0;
}
