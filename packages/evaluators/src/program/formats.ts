// A format in a template rounds a variable, so the run must round it in the same way.
import { InputError, type Bounds } from '@globalts/core';
import {
  Domain,
  isDiscrete,
  namesOf,
  quote,
  round,
  roundInward,
  unitAt,
  type Problem,
  type Rounding,
} from '@globalts/core/runtime';
import type { Field } from './template';
import { Templates } from './templates';

/** Of a discrete variable, so many of the lowest and of the highest values are tried in its formats. */
const TRIED_LEVELS = 500;

/** The problem with only such values as its program can be given. */
export function withFormats(problem: Problem): Problem {
  const { program, variables } = problem;
  if (!program) return problem;
  const { fields } = new Templates(program, problem);
  const roundings: Record<number, Rounding> = {};
  const bounds = namesOf(problem).map((name, i) => {
    const formatted = fields.filter(({ variable, format }) => variable === name && format);
    let range = problem.bounds[i];
    if (isDiscrete(variables?.[i])) {
      for (const field of formatted) requireLevelsSurvive(field, problem, i);
    } else {
      const rounding = coarsest(formatted, range);
      if (rounding) [roundings[i], range] = [rounding, roundInward(range, rounding)];
      if (range[0] > range[1])
        throw new InputError(
          `${formatted[0].place}: {{${formatted[0].text}}} can write no number in ${quote(problem.bounds[i])}. Give it more digits.`,
        );
    }
    if (!variables?.[i].choices) for (const field of formatted) requireRoom(field, range);
    return range;
  });
  if (Object.keys(roundings).length === 0) return problem;

  const rounded = (x: readonly number[]) =>
    x.map((each, i) =>
      i in roundings
        ? Math.min(Math.max(round(each, roundings[i]), bounds[i][0]), bounds[i][1])
        : each,
    );
  return {
    ...problem,
    bounds,
    roundings,
    start: problem.start && rounded(problem.start),
    starts: problem.starts?.map(rounded),
  };
}

/** A number that is rounded by this one is written exactly by the others. */
function coarsest(fields: readonly Field[], range: Bounds[number]): Rounding | undefined {
  const sizes = range.map((end) => Math.min(Math.abs(end), 1e15));
  const ends = [range[0] * range[1] > 0 ? Math.min(...sizes) : 0, Math.max(...sizes)];
  const roundings = fields.flatMap(({ format }) => format?.rounding ?? []);
  const found = roundings.find((one) =>
    roundings.every((other) =>
      ends.every((x) => unitAt(x || 1e-300, one) >= unitAt(x || 1e-300, other)),
    ),
  );
  if (found || roundings.length === 0) return found;
  throw new InputError(
    `${fields[0].place}: the formats ${fields.map(({ text }) => `{{${text}}}`).join(' and ')} would give the program different numbers. Use one kind of format for a variable.`,
  );
}

function requireLevelsSurvive({ text, place, format }: Field, problem: Problem, i: number): void {
  const { rounding } = format ?? {};
  if (!rounding) return;
  const kind = problem.variables?.[i];
  const domain = new Domain({
    bounds: [problem.bounds[i]],
    variables: kind && [{ ...kind, when: undefined }],
  });
  const levelAt = (end: number, count: number) =>
    domain.locate(domain.dimension > 0 ? domain.shift([end], 0, -end * count) : [])[0];
  const levels =
    kind?.choices ??
    kind?.values ??
    [-1, 1].flatMap((end) => Array.from({ length: TRIED_LEVELS }, (_, k) => levelAt(end, k)));
  const lost = levels.find(
    (x) => typeof x === 'number' && Math.abs(x) < 1e15 && round(x, rounding) !== x,
  );
  if (lost !== undefined)
    throw new InputError(
      `${place}: {{${text}}} would change the value ${quote(lost)}. Give it more digits.`,
    );
}

/** Where columns are fixed, a number that is too wide would run into the next. */
function requireRoom({ text, place, format }: Field, range: Bounds[number]): void {
  const widest = range
    .filter(Number.isFinite)
    .map((end) => format?.write(end) ?? '')
    .find(({ length }) => format?.width && length > format.width);
  if (widest !== undefined)
    throw new InputError(
      `${place}: {{${text}}} has no room for the bound ${widest}. Give it a greater width, or none.`,
    );
}
