import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { checkBounds, checkDimension, checkRange, type Bounds } from './bounds';
import {
  absentIn,
  conditionalAmong,
  readWhen,
  restingValue,
  type Condition,
  type When,
} from './conditions';
import {
  levelsOf,
  rangeInSteps,
  readChoices,
  readValues,
  type Choice,
  type LevelFields,
} from './levels';
import type { Rounding } from './rounding';

export interface Variable {
  readonly min: number;
  readonly max: number;
  /** It takes whole values only. */
  readonly integer?: boolean;
  /** It is searched evenly over its orders of magnitude. Both bounds must be positive. */
  readonly log?: boolean;
  /** It takes only `min` plus a whole number of these. */
  readonly step?: number;
}

/** One of some options that have no order, or one of a list of numbers. */
export type ListedVariable =
  { readonly choices: readonly Choice[] } | { readonly values: readonly number[] };

export type AnyVariable = (Variable | ListedVariable) & {
  /** It exists only for these values of other variables, such as `{ kernel: 'poly' }`. */
  readonly when?: When;
};

/** `AnyVariables` holds every kind. */
export type Variables<Name extends string = string, Kind = Variable> = Readonly<Record<Name, Kind>>;

export type AnyVariables = Variables<string, AnyVariable>;

/** What a named variable has beside its bounds. In a list of numbers, a choice is its index. */
export interface VariableKind extends Pick<Variable, 'integer' | 'log'>, LevelFields {
  readonly name: string;
  readonly when?: readonly Condition[];
}

export const isDiscrete = (kind: VariableKind | undefined) =>
  Boolean(kind?.integer ?? kind?.choices ?? kind?.values ?? kind?.step);

/** The variables of a problem, in order. */
export interface Space {
  readonly bounds: Bounds;
  /** Absent if they have no names. */
  readonly variables?: readonly VariableKind[];
  /** By position, for the continuous variables that a program gets in a format. */
  readonly roundings?: Readonly<Partial<Record<number, Rounding>>>;
}

const FIELDS = ['min', 'max', 'integer', 'log', 'step', 'choices', 'values', 'when'];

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
  const names = Object.keys(given);
  const readValue = (value: unknown, i: number) =>
    isDiscrete(read[i].kind)
      ? readCoordinate(value, read[i].range, read[i].kind, quote(names[i]))
      : undefined;
  const variables = read.map(({ kind }, i) => {
    const { when } = inLowerCase(entries[i][1] as Record<string, unknown>, place);
    const where = `${place}: ${quote(kind.name)}: when`;
    return when === undefined ? kind : { ...kind, when: readWhen(when, names, readValue, where) };
  });
  conditionalAmong(variables, place);
  return { bounds: read.map(({ range }) => range), variables };
}

/** Fields may be written in any letter case, but each only once. */
export function inLowerCase(
  fields: Record<string, unknown>,
  place: string,
): Record<string, unknown> {
  const names = Object.keys(fields).map((name) => name.toLowerCase());
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated !== undefined)
    throw new InputError(`${place} has the field ${quote(repeated)} twice; give it once.`);
  return Object.fromEntries(Object.values(fields).map((value, k) => [names[k], value]));
}

function readVariable(
  name: string,
  given: unknown,
  place: string,
): { range: Bounds[number]; kind: VariableKind } {
  if (!isRecord(given))
    throw new InputError(
      `${place} must be { min, max }, with integer, log or step if wanted, or else { choices } or { values }; received ${quote(given)}.`,
    );
  const variable = inLowerCase(given, place);
  const unknown = Object.keys(given).find((key) => !FIELDS.includes(key.toLowerCase()));
  if (unknown !== undefined)
    throw new InputError(
      `${place} has the unknown field ${quote(unknown)}. ${suggest(unknown, FIELDS)}`,
    );

  const { min, max, integer = false, log = false, step, choices, values } = variable;
  if (choices !== undefined || values !== undefined) return readListed(name, variable, place);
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
  const kind = { name, ...(integer && { integer }), ...(log && { log }) };
  if (step === undefined) return { range, kind };
  const stepped = rangeInSteps(range, step, place);
  if (integer && !Number.isInteger(step))
    throw new InputError(
      `${place} is an integer, so its step must be whole; received ${quote(step)}.`,
    );
  return { range: stepped, kind: { ...kind, step: step as number } };
}

function readListed(
  name: string,
  variable: Record<string, unknown>,
  place: string,
): { range: Bounds[number]; kind: VariableKind } {
  const field = variable.choices === undefined ? 'values' : 'choices';
  const other = FIELDS.find(
    (key) => key !== field && key !== 'when' && variable[key] !== undefined,
  );
  if (other !== undefined)
    throw new InputError(`${place} has ${field}, so it cannot have ${other} too.`);
  if (field === 'choices') {
    const choices = readChoices(variable.choices, place);
    return { range: [0, choices.length - 1], kind: { name, choices } };
  }
  const values = readValues(variable.values, place);
  return { range: [values[0], values[values.length - 1]], kind: { name, values } };
}

/** The variables' names; x1, x2 and so on if they have none. */
export function namesOf({ bounds, variables }: Space): string[] {
  return bounds.map((_, i) => variables?.[i].name ?? `x${i + 1}`);
}

export function byName(
  x: readonly number[],
  variables: readonly VariableKind[],
): Record<string, Choice> {
  const absent = absentIn(x, variables);
  const fields = variables.map(
    ({ name, choices }, i) => [name, choices ? choices[x[i]] : x[i]] as const,
  );
  return Object.fromEntries(absent.size > 0 ? fields.filter((_, i) => !absent.has(i)) : fields);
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
  const { bounds, variables } = space;
  const read = (i: number) => {
    const where = variables ? `${place}: ${quote(names[i])}` : `${place}[${i}]`;
    return readCoordinate(x[i], bounds[i], variables?.[i], where);
  };
  const point = bounds.map((range, i) => (variables?.[i].when ? restingValue(range) : read(i)));
  // What is given for an absent variable is passed over.
  for (const i of conditionalAmong(variables ?? []))
    if (!absentIn(point, variables).has(i)) point[i] = read(i);
  return point;
}

function readCoordinate(
  given: unknown,
  [min, max]: Bounds[number],
  kind: VariableKind | undefined,
  place: string,
): number {
  const refuse = (expected: string) =>
    new InputError(`${place}: expected ${expected}; received ${quote(given)}.`);
  const { choices, values, step, integer } = kind ?? {};
  if (choices) {
    // Files and command lines hold every choice as text.
    const index = choices.findIndex((choice) => choice === given || String(choice) === given);
    if (index < 0) throw refuse(`one of ${quote(choices)}`);
    return index;
  }
  const levels = kind && levelsOf(kind, min);
  if (typeof given === 'number' && Number.isFinite(given)) {
    const level = levels ? levels.valueAt(levels.indexOf(given)) : given;
    const isOnLevel = Math.abs(level - given) <= 1e-9 * (step ?? Math.abs(given));
    if (isOnLevel && level >= min && level <= max && (!integer || Number.isInteger(level)))
      return level;
  }
  if (values) throw refuse(`one of ${quote(values)}`);
  const steps = step === undefined ? '' : ` in steps of ${step}`;
  throw refuse(`a ${integer ? 'whole ' : ''}number from ${min} to ${max}${steps}`);
}

/** A point in a message, at full precision. */
export function describePoint(
  x: readonly number[],
  { variables }: Pick<Space, 'variables'>,
): string {
  return variables ? JSON.stringify(byName(x, variables)) : `x = ${JSON.stringify(x)}`;
}

/** A point as the user sees it: an object by name if the variables have names. */
export type UserPoint = number[] | Record<string, Choice>;

export function presentPoint(x: number[], space: Space): UserPoint {
  return space.variables ? byName(x, space.variables) : x;
}

/** One entry for each variable of a point as the user sees it, and nothing for an absent one. */
export function entriesOf(x: object, names: readonly string[]): (Choice | undefined)[] {
  const fields = x as Record<string, Choice>;
  return Array.isArray(x)
    ? (x as number[])
    : names.map((name) => (Object.hasOwn(x, name) ? fields[name] : undefined));
}

/** Throws if a range is so wide that only a start can say where in it to search. */
export function requireFiniteWidths(space: Space): void {
  const wide = space.bounds.findIndex(([min, max]) => max - min === Infinity);
  if (wide < 0) return;
  const place = space.variables ? `variables: ${quote(namesOf(space)[wide])}` : `bounds[${wide}]`;
  throw new InputError(
    `${place}: the range ${quote(space.bounds[wide])} has no finite width, so it needs a start. Give the option start, or two finite numbers that lie closer.`,
  );
}
