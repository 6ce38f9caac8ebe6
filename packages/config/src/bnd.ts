import { InputError, type Bounds } from '@globalts/core';
import { checkDimension, checkRange, commaHint, quote, readNumber } from '@globalts/core/runtime';
import type { TextFile } from './text-file';

export interface BndFile {
  readonly className: string;
  readonly classPlace: string;
  readonly bounds: Bounds;
}

interface Line {
  readonly text: string;
  readonly number: number;
}

/**
 * Reads GLOBALJ's bounds file: a name, a class, the dimension, and then either "lower upper" for
 * each variable, or a lower and an upper bound for all of them on a line each.
 */
export function readBnd(file: TextFile): BndFile {
  const placeOf = (line: Line) => `${file.name}:${line.number}`;
  const lines = file.text
    .split('\n')
    .map((text, i) => ({ text: text.replace(/(^|\s)(#|\/\/).*/s, '').trim(), number: i + 1 }))
    .filter(({ text }) => text !== '');
  if (lines.length < 4) {
    throw new InputError(
      `${file.name}: expected a name, a class, the dimension and the bounds, each on a line of its own; found ${lines.length} line(s).`,
    );
  }

  const [, classLine, dimensionLine, ...boundLines] = lines;
  const dimension = readNumber(dimensionLine.text);
  if (dimension === undefined) {
    throw new InputError(
      `${placeOf(dimensionLine)}: expected the dimension, a whole number, after the name and the class; received ${quote(dimensionLine.text)}.`,
    );
  }
  checkDimension(dimension, placeOf(dimensionLine));

  const rows = boundLines.map((line) => readRow(line.text, placeOf(line)));
  const described = { className: classLine.text, classPlace: placeOf(classLine) };
  if (rows.length === 2 && rows.every((row) => row.length === 1)) {
    const range = rows.flat();
    checkRange(range, placeOf(boundLines[0]));
    return { ...described, bounds: Array.from({ length: dimension }, () => range) };
  }

  const bounds = rows.map((row, i) => {
    checkRange(row, placeOf(boundLines[i]));
    return row;
  });
  if (bounds.length !== dimension) {
    throw new InputError(
      `${placeOf(dimensionLine)}: the dimension is ${dimension}, but ${bounds.length} line(s) of bounds follow. Give "lower upper" for each variable, or one lower and one upper bound on a line each.`,
    );
  }
  return { ...described, bounds };
}

function readRow(text: string, place: string): number[] {
  // A comma parts two numbers where it cannot be a decimal comma: beside a point, or before a sign.
  const isPair =
    /^[^,\s;]+,[^,\s;]+$/.test(text) &&
    /\.|,[+\u2212-]/.test(text) &&
    !/^[+-]?[1-9]\d{0,2}(,\d{3}\.|\.\d{3},\d+$)/.test(text);
  return text.split(isPair ? ',' : /\s*,\s+|\s+,|[\s;]+/).map((word) => {
    const number = readNumber(word);
    if (number === undefined || !Number.isFinite(number)) {
      throw new InputError(
        `${place}: a bound must be a finite number; received ${quote(word)}.${commaHint(word)}`,
      );
    }
    return number;
  });
}
