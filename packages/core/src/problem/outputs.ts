// The field `outputs`: where in a program's files each number stands, or how it follows from others.
import { InputError } from '../errors';
import { Formula } from '../formula/formula';
import { messageOf, quote, suggest } from '../messages';
import { checkInnerPath } from './program';
import { inLowerCase, isRecord } from './variables';

/** Without `pattern`, `column` and `formula`, the output is read from a line like `name = 1.5`. */
export interface OutputSpec {
  /** A file in the evaluation's folder; what the program prints by default. */
  readonly file?: string;
  /** Reading begins after the last line that contains this text. */
  readonly after?: string;
  /** A regular expression. Its first group, in its last match, is the number. */
  readonly pattern?: string;
  /** A place in the first table, counted from 1. */
  readonly column?: number;
  readonly row?: number | 'last' | 'all';
  /** Arithmetic on variables and other outputs. */
  readonly formula?: string;
}

export type OutputSpecs = Readonly<Record<string, OutputSpec>>;

const TEXTS = ['file', 'after', 'pattern', 'formula'];
const FIELDS = [...TEXTS, 'column', 'row'];
const MOST_OUTPUTS = 1000;

export function readOutputs(given: unknown, place: string): OutputSpecs | undefined {
  if (given === undefined) return undefined;
  if (!isRecord(given) || Object.keys(given).length > MOST_OUTPUTS)
    throw new InputError(
      `${place}: expected up to ${MOST_OUTPUTS} outputs by name, such as { "drag": { "file": "wing.out", "column": 2 } }; received ${quote(given)}.`,
    );
  const entries = Object.entries(given).map(([name, spec]) => [
    name,
    readSpec(spec, `${place}: ${quote(name)}`),
  ]);
  return Object.fromEntries(entries) as OutputSpecs;
}

function readSpec(given: unknown, place: string): OutputSpec {
  const refuse = (fault: string) => new InputError(`${place}: ${fault}`);
  if (!isRecord(given))
    throw refuse(`expected an object with some of ${FIELDS.join(', ')}; received ${quote(given)}.`);
  const fields = inLowerCase(given, place);
  const stated = Object.keys(fields).filter((name) => fields[name] !== undefined);
  for (const name of stated) {
    const value = fields[name];
    if (!FIELDS.includes(name))
      throw refuse(`there is no field ${quote(name)}. ${suggest(name, FIELDS)}`);
    const isCount = Number.isInteger(value) && Number(value) >= 1;
    const [isSound, expected] = TEXTS.includes(name)
      ? [typeof value === 'string' && value.trim() !== '', 'a text']
      : name === 'row'
        ? [isCount || value === 'last' || value === 'all', 'a whole number from 1, "last" or "all"']
        : [isCount, 'a whole number from 1'];
    if (!isSound) throw refuse(`${name} must be ${expected}; received ${quote(value)}.`);
  }

  const { file, after, pattern, column, row, formula } = fields as OutputSpec;
  if (formula !== undefined && stated.length > 1)
    throw refuse('an output with a formula is not read, so it has no other field.');
  if (pattern !== undefined && column !== undefined)
    throw refuse('give pattern or column, not both.');
  if (row !== undefined && (pattern ?? column) === undefined) throw refuse('row needs a column.');
  if (after?.includes('\n')) throw refuse('after must be a part of one line.');
  if (file !== undefined) checkInnerPath(file, `${place}: file`);
  if (pattern !== undefined) checkPattern(pattern, `${place}: pattern`);
  if (formula !== undefined) new Formula(formula, `${place}: formula`);
  // The order is fixed, because a journal compares these as text.
  return JSON.parse(JSON.stringify({ file, after, pattern, column, row, formula })) as OutputSpec;
}

function checkPattern(pattern: string, place: string): void {
  const refuse = (fault: string) => new InputError(`${place}: ${quote(pattern)} ${fault}`);
  let groups;
  try {
    groups = (new RegExp(`${new RegExp(pattern).source}|`).exec('')?.length ?? 1) - 1;
  } catch (error) {
    throw refuse(`is no regular expression (${messageOf(error).replace(/.*: /s, '')}).`);
  }
  if (groups === 0) throw refuse('needs brackets around the number, as in "CL =\\\\s*(\\\\S+)".');
  if (/\n|(?<![\\^])\\n/.test(pattern.replace(/\[\^[^\]]*\]/g, '')))
    throw refuse('is tried on one line at a time. To find a line by an earlier one, use after.');
}

/** The outputs that are formulas, each after those that it uses. */
export function formulasIn(outputs: OutputSpecs = {}): Map<string, Formula> {
  const ordered = new Map<string, Formula>();
  const visit = (name: string, users: readonly string[]) => {
    const text = Object.hasOwn(outputs, name) ? outputs[name].formula : undefined;
    if (text === undefined || ordered.has(name)) return;
    if (users.includes(name))
      throw new InputError(
        `outputs: the formula of ${quote(name)} needs itself: ${[...users, name].join(' → ')}.`,
      );
    const formula = new Formula(text, `outputs: ${quote(name)}`);
    for (const used of formula.names) visit(used, [...users, name]);
    ordered.set(name, formula);
  };
  for (const name of Object.keys(outputs)) visit(name, []);
  return ordered;
}

/** The outputs that are read from a program's files. */
export const placesIn = (outputs: OutputSpecs = {}) =>
  Object.entries(outputs).filter(([, { formula }]) => formula === undefined);
