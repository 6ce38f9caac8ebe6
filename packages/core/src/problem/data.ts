// What a fit states beyond its objective: the measurements, the loss, or that its value is a likelihood.
import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { inLowerCase, isRecord } from './variables';

type Cells = ArrayLike<number | null | undefined>;

/** Measurements as the user gives them: lists, or with `file` the names of columns of a CSV file. */
export interface DataSpec {
  readonly file?: string | URL;
  /** An entry that is null or NaN is left out. */
  readonly measured: Cells | string;
  /** Where each was taken, such as its time. The report draws them over it. */
  readonly at?: Cells | string;
  /** Their true standard deviations, or one for all. */
  readonly errors?: Cells | string | number;
}

/** The same, checked. All lists are equally long. */
export interface Data {
  readonly measured: readonly (number | null)[];
  readonly at?: readonly (number | null)[];
  readonly errors?: readonly (number | null)[];
  /** The columns that they came from. */
  readonly labels?: { readonly measured: string; readonly at?: string };
}

const LOSSES = ['squares', 'huber', 'cauchy'] as const;
export type Loss = (typeof LOSSES)[number];

export interface FitTerms {
  readonly data?: Data;
  /** Absent for squares. */
  readonly loss?: Exclude<Loss, 'squares'>;
  /** Whether the value is a negative log-likelihood. */
  readonly likelihood?: boolean;
}

const FIELDS = ['file', 'measured', 'at', 'errors'];
const MOST_MEASUREMENTS = 1_000_000;

export function readLoss(given: unknown, place: string): Loss | undefined {
  const loss = LOSSES.find((each) => typeof given === 'string' && each === given.toLowerCase());
  if (given === undefined || loss) return loss;
  throw new InputError(`${place}: expected one of ${LOSSES.join(', ')}; received ${quote(given)}.`);
}

const isList = (given: unknown): given is Cells =>
  Array.isArray(given) || (ArrayBuffer.isView(given) && 'length' in given);

/** Checks the form. `locate` turns the name of a file into its path. */
export function readDataSpec(
  given: unknown,
  place: string,
  locate: (file: string) => string = (file) => file,
): DataSpec | undefined {
  if (given === undefined) return undefined;
  const refuse = (fault: string) => new InputError(`${place}: ${fault}`);
  if (!isRecord(given) || isList(given))
    throw refuse(
      `expected an object such as { "measured": [2.1, 3.9] }; received ${quote(given)}.`,
    );
  const fields = inLowerCase(given, place);
  const unknown = Object.keys(fields).find((name) => !FIELDS.includes(name));
  if (unknown !== undefined)
    throw refuse(`there is no field ${quote(unknown)}. ${suggest(unknown, FIELDS)}`);
  const { file } = fields;
  if (file !== undefined && !(file instanceof URL) && (typeof file !== 'string' || file === ''))
    throw refuse(`file must be the path of a CSV file; received ${quote(file)}.`);
  for (const name of FIELDS.slice(1)) {
    const field = fields[name];
    if (field === undefined ? name !== 'measured' : name === 'errors' && typeof field === 'number')
      continue;
    if (file === undefined ? !isList(field) : typeof field !== 'string')
      throw refuse(
        `${name} must be ${file === undefined ? 'a list of numbers, or with file the name of a column' : 'the name of a column of the file'}; received ${quote(field)}.`,
      );
  }
  return {
    ...(fields as unknown as DataSpec),
    file: typeof file === 'string' ? locate(file) : file,
  };
}

/** Checks the numbers. `placeOf` says where an entry of a list stands. */
export function checkData(
  { measured, at, errors }: Pick<DataSpec, 'measured' | 'at' | 'errors'>,
  place = 'data',
  placeOf = (list: string, index: number) => `${place}: ${list}[${index}]`,
): Data {
  const { length } = measured;
  if (length > MOST_MEASUREMENTS)
    throw new InputError(
      `${place}: at most ${MOST_MEASUREMENTS} measurements are allowed; received ${length}.`,
    );
  const isEmpty = (cell: unknown) => cell === null || cell === undefined || Number.isNaN(cell);
  const listOf = (name: string, cells: Cells | string, expected: string, least: number) => {
    if (cells.length !== length)
      throw new InputError(
        `${place}: ${name} has ${cells.length} entries, but measured has ${length}.`,
      );
    return Array.from(cells as Cells, (cell, k) => {
      if (typeof cell === 'number' && cell > least && cell < Infinity) return cell;
      if (isEmpty(measured[k])) return null;
      throw new InputError(
        `${placeOf(name, k)} must be ${expected}; received ${isEmpty(cell) ? 'nothing' : quote(cell)}.`,
      );
    });
  };
  if (typeof errors === 'number' && !(errors > 0 && errors < Infinity))
    throw new InputError(`${place}: errors must be above 0; received ${errors}.`);
  const eachError = typeof errors === 'number' ? new Array<number>(length).fill(errors) : errors;
  const data = {
    measured: listOf('measured', measured, 'a number', -Infinity),
    ...(at !== undefined && { at: listOf('at', at, 'a number', -Infinity) }),
    ...(eachError !== undefined && { errors: listOf('errors', eachError, 'a number above 0', 0) }),
  };
  if (rowsOf(data).length === 0) throw new InputError(`${place}: there is no measurement.`);
  return data;
}

/** The indices of the measurements that are not left out. There is a residual for each. */
export function rowsOf({ measured }: Data): number[] {
  return [...measured.keys()].filter((k) => measured[k] !== null);
}
