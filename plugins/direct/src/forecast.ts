import type { Point } from '@globalts/core';
import { compareBoxes, type BoxRecord, type Trisection } from './trisection';

/** How many iterations a forecast looks ahead. */
export const HORIZON = 6;

export interface Rules {
  readonly geometry: Trisection;
  /** Takes the boxes in the order of `compareBoxes`. */
  readonly select: (boxes: readonly BoxRecord[]) => BoxRecord[];
  readonly estimate: (point: Point) => number;
}

/** Plays the coming iterations on guessed values, and gives their points. The `selected` boxes are being divided now. */
export function* forecast(
  waiting: readonly BoxRecord[],
  selected: readonly BoxRecord[],
  iterations: number,
  rules: Rules,
): Generator<Point> {
  for (let k = 0; k < iterations; k++) {
    const boxes = [...waiting, ...selected.flatMap((box) => divided(box, rules))];
    const next = rules.select(boxes.sort(compareBoxes));
    for (const box of next) yield* rules.geometry.neighboursOf(box);
    [waiting, selected] = [boxes.filter((box) => !next.includes(box)), next];
  }
}

function divided(box: BoxRecord, { geometry, estimate }: Rules): BoxRecord[] {
  const division = geometry.divide(box, geometry.neighboursOf(box).map(estimate));
  return division.values
    .map((_, part) => geometry.partOf(division, part))
    .filter(({ depth }) => depth < geometry.finalDepth);
}
