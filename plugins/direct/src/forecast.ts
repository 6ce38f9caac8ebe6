import type { Point } from '@globalts/core';
import type { Dot } from './hull';

/** A box as a forecast knows it. Its value may be a guess. */
export interface Prospect extends Dot {
  readonly center: Point;
  readonly depth: number;
  readonly longestAxes: readonly number[];
}

export interface Rules {
  /** Takes the lowest box of each size, by increasing size. */
  readonly select: (lowest: readonly Prospect[]) => Prospect[];
  /** The two neighbours of a box along an axis. */
  readonly neighboursOf: (box: Prospect, axis: number) => Point[];
  /** Nothing at round-off. */
  readonly sizeAt: (depth: number) => number | undefined;
  readonly estimate: (point: Point) => number;
}

/** Plays the coming iterations on guessed values, and gives their points. The `selected` boxes are being divided now. */
export function* forecast(
  waiting: readonly Prospect[],
  selected: readonly Prospect[],
  iterations: number,
  rules: Rules,
): Generator<Point> {
  for (let k = 0; k < iterations; k++) {
    const boxes = [...waiting, ...selected.flatMap((box) => divided(box, rules))];
    boxes.sort((a, b) => a.size - b.size || a.value - b.value || 0);
    const next = rules.select(boxes.filter(({ size }, i) => i === 0 || size > boxes[i - 1].size));
    for (const box of next) yield* box.longestAxes.flatMap((axis) => rules.neighboursOf(box, axis));
    [waiting, selected] = [boxes.filter((box) => !next.includes(box)), next];
  }
}

function divided(box: Prospect, { neighboursOf, sizeAt, estimate }: Rules): Prospect[] {
  const cuts = box.longestAxes
    .map((axis) => {
      const thirds = neighboursOf(box, axis).map((center) => ({ center, value: estimate(center) }));
      return { axis, thirds, lower: Math.min(thirds[0].value, thirds[1].value) };
    })
    .sort((a, b) => a.lower - b.lower || 0);
  return cuts.flatMap(({ thirds }, k) => {
    const depth = box.depth + k + 1;
    const size = sizeAt(depth);
    const uncut = cuts.slice(k + 1).map(({ axis }) => axis);
    const longestAxes = uncut.length > 0 ? uncut : [...box.center.keys()];
    const parts = uncut.length > 0 ? thirds : [...thirds, box];
    return size === undefined
      ? []
      : parts.map(({ center, value }) => ({ center, value, depth, size, longestAxes }));
  });
}
