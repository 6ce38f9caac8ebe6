import { InputError, type Bounds } from '@globalts/core';
import {
  checkDimension,
  checkRange,
  commaHint,
  quote,
  suggest,
  type ConfigSource,
  readNumber,
} from '@globalts/core/runtime';
import { readNamelists, type Assignment } from './namelist';
import type { TextFile } from './text-file';

interface Setting {
  readonly allowed: string;
  readonly holds: (value: number) => boolean;
  readonly isArray?: boolean;
  /** Whether .TRUE. and .FALSE. may stand for 1 and 0. */
  readonly isSwitch?: boolean;
}

const amount: Setting = { allowed: 'a number, at least 0', holds: (value) => value >= 0 };
const count: Setting = {
  allowed: 'a whole number, at least 0',
  holds: (value) => Number.isInteger(value) && value >= 0,
};
const bound: Setting = { allowed: 'a finite number', holds: Number.isFinite, isArray: true };
const weight: Setting = { allowed: 'a number above 0', holds: (value) => value > 0, isArray: true };
const oneOf = (...choices: number[]): Setting => ({
  allowed: `one of ${choices.join(', ')}`,
  holds: (value) => choices.includes(value),
  isSwitch: true,
});

/** The groups of section 5.2 in He, Watson and Sosonkina. */
const GROUPS: Record<string, Record<string, Setting>> = {
  PScheme: { n_subdomains: count, n_masters: count, bin: count },
  PROBLEM: { N: count, LB: bound, UB: bound },
  OPTPARM: {
    iter_lim: count,
    eval_lim: count,
    diam_lim: amount,
    objf_conv: amount,
    eps_fmin: amount,
    c_switch: oneOf(0, 1),
    min_sep: amount,
    weight,
    n_optbox: count,
  },
  CHKPTOP: { chkpt_start: oneOf(0, 1, 2) },
};

/** The settings that are parameters of Direct under another name. 0 leaves them unset. */
const PARAMETERS = {
  n_subdomains: 'subdomains',
  n_masters: 'masters',
  bin: 'binSize',
  iter_lim: 'maxIterations',
  eval_lim: 'maxEvaluations',
  diam_lim: 'minDiameter',
  objf_conv: 'minImprovement',
  eps_fmin: 'epsilon',
  min_sep: 'minSeparation',
  n_optbox: 'bestBoxes',
};

interface Entry {
  readonly value: number;
  readonly place: string;
}

/** By name and subscript. A setting that is no array has the one subscript 1. */
type Settings = ReadonlyMap<string, ReadonlyMap<number, Entry>>;

/** Reads a namelist file of VTDIRECT95 as a config for Direct, with the bounds if it has any. */
export function readVtdirect(file: TextFile): ConfigSource {
  const settings = readSettings(file);
  const scalar = (name: string) => settings.get(name)?.get(1);

  const config: Record<string, unknown> = {
    module: 'Direct',
    epsilon: 0,
    diameterUnits: 'user',
    stopAtRoundOff: true,
  };
  const places = new Map<string, string>();
  for (const [name, parameter] of Object.entries(PARAMETERS)) {
    const entry = scalar(name);
    if (!entry?.value) continue;
    config[parameter] = entry.value;
    places.set(parameter, entry.place);
  }

  if (scalar('c_switch')?.value === 0) {
    const epsilon = scalar('eps_fmin');
    if (epsilon?.value) {
      throw new InputError(
        `${epsilon.place}: aggressive selection (c_switch=0) needs eps_fmin=0; received ${epsilon.value}.`,
      );
    }
    config.selection = 'aggressive';
  }

  const dimension = readDimension(settings, file);
  const bounds = readBounds(settings, dimension, file);
  const separation = scalar('min_sep');
  if (separation?.value && !bounds) {
    throw new InputError(
      `${separation.place}: min_sep is in the units of the variables, so the file must give LB and UB.`,
    );
  }
  // Direct weighs whole ranges where VTDIRECT95 weighs units, and it never sees a fixed variable.
  const lengths = (power: number) =>
    Array.from({ length: dimension }, (_, i) => {
      const [min, max] = bounds?.[i] ?? [0, 1];
      return (settings.get('weight')?.get(i + 1)?.value ?? 1) ** power * (max - min);
    }).filter((length) => length > 0);
  const isSeveral = (name: string) => dimension > 0 && (scalar(name)?.value ?? 1) > 1;
  if (isSeveral('n_subdomains')) config.weights = lengths(1);
  // A weight multiplies the square of a distance.
  if (isSeveral('n_optbox')) config.separationWeights = lengths(0.5);

  const start = scalar('chkpt_start');
  const checkpoint = start?.value
    ? { mustExist: start.value === 2, place: start.place }
    : undefined;
  return { config, bounds, checkpoint, locate: ([key]) => places.get(key) ?? file.name };
}

/** N, or else the length of the longest array; 0 if the file tells nothing about it. */
function readDimension(settings: Settings, file: TextFile): number {
  const given = settings.get('N')?.get(1);
  const elements = ['LB', 'UB', 'weight'].flatMap((name) =>
    [...(settings.get(name) ?? [])].map(([subscript, { place }]) => ({ name, subscript, place })),
  );
  const dimension =
    given?.value ?? elements.reduce((most, { subscript }) => Math.max(most, subscript), 0);
  if (given ?? dimension > 0) checkDimension(dimension, given?.place ?? file.name);
  const surplus = elements.find(({ subscript }) => subscript > dimension);
  if (surplus) {
    throw new InputError(
      `${surplus.place}: ${surplus.name}(${surplus.subscript}) is given, but N is ${dimension}.`,
    );
  }
  return dimension;
}

function readBounds(settings: Settings, dimension: number, file: TextFile): Bounds | undefined {
  if (!settings.has('LB') && !settings.has('UB')) return undefined;
  return Array.from({ length: dimension }, (_, i) => {
    const [lower, upper] = ['LB', 'UB'].map((name) => {
      const elements = settings.get(name);
      const entry = elements?.get(i + 1);
      if (entry) return entry;
      throw new InputError(
        `${elements?.get(i)?.place ?? file.name}: ${name}(${i + 1}) is missing; give a bound for each of the ${dimension} variables, as in ${name}(1:${dimension})=${dimension}*1.0.`,
      );
    });
    const range = [lower.value, upper.value];
    checkRange(range, `${lower.place}: LB(${i + 1}) and UB(${i + 1})`);
    return range;
  });
}

function readSettings(file: TextFile): Settings {
  const groups = readNamelists(file);
  if (groups.length === 0) {
    throw new InputError(`${file.name}: expected a group, such as "&OPTPARM iter_lim=50 /".`);
  }
  const settings = new Map<string, Map<number, Entry>>();
  const seen = new Set<string>();
  for (const { name, place, assignments } of groups) {
    const group = spelling(name, Object.keys(GROUPS), `${place}: there is no group`);
    if (seen.has(group)) throw new InputError(`${place}: &${name} appears twice; give it once.`);
    seen.add(group);
    for (const assignment of assignments) {
      const key = settingName(assignment, group);
      const elements = settings.get(key) ?? new Map<number, Entry>();
      settings.set(key, elements);
      assign(elements, GROUPS[group][key], assignment);
    }
  }
  return settings;
}

const sameName = (a: string) => (b: string) => a.toLowerCase() === b.toLowerCase();

function spelling(written: string, known: readonly string[], complaint: string): string {
  const name = known.find(sameName(written));
  if (name !== undefined) return name;
  throw new InputError(`${complaint} ${quote(written)}. ${suggest(written, known)}`);
}

function settingName({ name, place }: Assignment, group: string): string {
  const namesIn = (other: string) => Object.keys(GROUPS[other]);
  const home = Object.keys(GROUPS).find((other) => namesIn(other).some(sameName(name))) ?? group;
  if (home !== group) throw new InputError(`${place}: ${name} belongs in &${home}, not &${group}.`);
  return spelling(name, namesIn(group), `${place}: &${group} has no setting`);
}

/** As in Fortran, a later assignment replaces an earlier one. */
function assign(elements: Map<number, Entry>, setting: Setting, assignment: Assignment): void {
  const { name, place, section, values } = assignment;
  const { isArray } = setting;
  if (section && !isArray) throw new InputError(`${place}: ${name} takes no subscript.`);

  const { first, last, stride } = section ?? { first: 1, last: isArray ? Infinity : 1, stride: 1 };
  const numbers = values.map((text) =>
    text === '' ? undefined : readValue(text, setting, `${place}: ${name}`),
  );
  const room = Math.max(0, Math.floor((last - first) / stride) + 1);
  if (values.length > room) {
    throw new InputError(
      `${place}: ${name} takes ${room} value(s) here; received ${quote(values)}.${commaHint(values.slice(0, 2).join())}`,
    );
  }
  numbers.forEach((value, i) => {
    if (value !== undefined) elements.set(first + i * stride, { value, place });
  });
}

function readValue(text: string, { allowed, holds, isSwitch }: Setting, subject: string): number {
  if (isSwitch && /^\.?(t|true|f|false)\.?$/i.test(text)) return /t/i.test(text) ? 1 : 0;
  // Fortran may leave out the letter before a signed exponent: 1.0-5.
  const value = readNumber(text.replace(/(?<=\.\d*)(?=[+-])/, 'e'));
  if (value !== undefined && Number.isFinite(value) && holds(value)) return value;
  throw new InputError(`${subject} must be ${allowed}; received ${quote(text)}.`);
}
