import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { checkBounds, checkDimension, checkRange, type Bounds } from './bounds';

export interface Variable {
  readonly min: number;
  readonly max: number;
  /** It takes whole values only. */
  readonly integer?: boolean;
  /** It is searched evenly over its orders of magnitude. Both bounds must be positive. */
  readonly log?: boolean;
}

export type Variables<Name extends string = string> = Readonly<Record<Name, Variable>>;

/** What a named variable has beside its bounds. */
export interface VariableKind extends Pick<Variable, 'integer' | 'log'> {
  readonly name: string;
}

/** The variables of a problem, in order. */
export interface Space {
  readonly bounds: Bounds;
  /** Absent if they have no names. */
  readonly variables?: readonly VariableKind[];
}

const FIELDS = ['min', 'max', 'integer', 'log'];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Nothing if neither is given. `prefix` starts the messages. */
export function readSpace(bounds: unknown, variables: unknown, prefix = ''): Space | undefined {
  if (bounds === undefined)
    return variables === undefined ? undefined : readVariables(variables, `${prefix}variables`);
  if (variables !== undefined)
    throw new InputError(`${prefix}bounds and variables are both given; give one of them.`);
  checkBounds(bounds, `${prefix}bounds`);
  return { bounds: bounds.map(([min, max]) => [min, max]) };
}

function readVariables(given: unknown, place: string): Space {
  if (!isRecord(given)) {
    throw new InputError(
      `${place}: expected an object such as { depth: { min: 0, max: 5 } }; received ${quote(given)}.`,
    );
  }
  const entries = Object.entries(given);
  checkDimension(entries.length, place);
  const read = entries.map(([name, variable]) =>
    readVariable(name, variable, `${place}: ${quote(name)}`),
  );
  return { bounds: read.map(({ range }) => range), variables: read.map(({ kind }) => kind) };
}

function readVariable(
  name: string,
  variable: unknown,
  place: string,
): { range: Bounds[number]; kind: VariableKind } {
  if (!isRecord(variable))
    throw new InputError(
      `${place} must be { min, max }, with integer or log if wanted; received ${quote(variable)}.`,
    );
  const unknown = Object.keys(variable).find((key) => !FIELDS.includes(key));
  if (unknown !== undefined)
    throw new InputError(
      `${place} has the unknown field ${quote(unknown)}. ${suggest(unknown, FIELDS)}`,
    );

  const { min, max, integer = false, log = false } = variable;
  if (typeof integer !== 'boolean' || typeof log !== 'boolean') {
    throw new InputError(
      `${place}: integer and log must be true or false; received ${quote([integer, log])}.`,
    );
  }
  const written = [min, max];
  checkRange(written, place);
  // Adding 0 turns -0 into 0.
  const range = integer
    ? ([Math.ceil(written[0]) + 0, Math.floor(written[1]) + 0] as const)
    : written;
  if (range[0] > range[1])
    throw new InputError(`${place} is an integer, but no whole number lies in ${quote(written)}.`);
  if (log && !(range[0] > 0))
    throw new InputError(
      `${place} has log: true, so its min must be above 0; received ${written[0]}.`,
    );
  return { range, kind: { name, ...(integer && { integer }), ...(log && { log }) } };
}

/** The variables' names; x1, x2 and so on if they have none. */
export function namesOf({ bounds, variables }: Space): string[] {
  return bounds.map((_, i) => variables?.[i].name ?? `x${i + 1}`);
}

export function byName(x: readonly number[], names: readonly string[]): Record<string, number> {
  return Object.fromEntries(names.map((name, i) => [name, x[i]]));
}

/** Reads a point that the user gave: an object by name if the variables have names, else an array. */
export function readPoint(given: unknown, space: Space, place: string): number[] {
  const names = namesOf(space);
  const isNamed = space.variables !== undefined && isRecord(given);
  const unknown = isNamed ? Object.keys(given).find((key) => !names.includes(key)) : undefined;
  if (unknown !== undefined)
    throw new InputError(
      `${place}: there is no variable ${quote(unknown)}. ${suggest(unknown, names)}`,
    );

  const x: unknown = isNamed ? names.map((name) => given[name]) : given;
  if (!Array.isArray(x) || x.length !== names.length) {
    throw new InputError(
      `${place}: expected ${names.length} numbers, one for each variable; received ${quote(given)}.`,
    );
  }
  return space.bounds.map(([min, max], i) => {
    const coordinate: unknown = x[i];
    const isWhole = space.variables?.[i].integer;
    if (
      typeof coordinate === 'number' &&
      Number.isFinite(coordinate) &&
      coordinate >= min &&
      coordinate <= max &&
      (!isWhole || Number.isInteger(coordinate))
    )
      return coordinate;
    const where = space.variables ? `${place}: ${quote(names[i])}` : `${place}[${i}]`;
    throw new InputError(
      `${where}: expected a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}; received ${quote(coordinate)}.`,
    );
  });
}

/** A point in a message, at full precision. */
export function describePoint(
  x: readonly number[],
  { variables }: Pick<Space, 'variables'>,
): string {
  return variables
    ? JSON.stringify(
        byName(
          x,
          variables.map(({ name }) => name),
        ),
      )
    : `x = ${JSON.stringify(x)}`;
}

/** A point as the user sees it: an object by name if the variables have names. */
export type UserPoint = number[] | Record<string, number>;

export function presentPoint(x: number[], space: Space): UserPoint {
  return space.variables ? byName(x, namesOf(space)) : x;
}

/** Throws if a range is so wide that only a start can say where in it to search. */
export function requireFiniteWidths(space: Space): void {
  const wide = space.bounds.findIndex(([min, max]) => max - min === Infinity);
  if (wide < 0) return;
  const place = space.variables ? `variables: ${quote(namesOf(space)[wide])}` : `bounds[${wide}]`;
  throw new InputError(
    `${place}: the range ${quote(space.bounds[wide])} has no finite width, so it needs a start. Give the option start, or finite bounds that lie closer.`,
  );
}
