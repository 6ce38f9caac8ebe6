import { basename, dirname, extname, resolve } from 'node:path';
import { InputError, type Objective } from '@globalts/core';
import {
  isRecord,
  messageOf,
  quote,
  readDataSpec,
  readGoal,
  readLimits,
  readLoss,
  readOutputs,
  readRequires,
  readSpace,
  suggest,
  type Batch,
  type PartialProblem,
} from '@globalts/core/runtime';
import type { Exports } from './scripts';

const FIELDS = [
  'objective',
  'batch',
  'bounds',
  'variables',
  'maximize',
  'noisy',
  'start',
  'starts',
  'goal',
  'constraints',
  'outputs',
  'requires',
  'data',
  'loss',
  'likelihood',
  'inequalities',
  'equalities',
  'isDimensionAcceptable',
  'isParameterAcceptable',
  'minimum',
  'name',
  'description',
];

/** A script may export anything, but these would change the problem in silence by their absence. */
const MISSPELLINGS = {
  maximize: /^maximi[sz]e$/i,
  inequalities: /^inequalit(y|ies)$/i,
  equalities: /^equalit(y|ies)$/i,
};

type Fields = Record<string, unknown>;

const hasFormulas = (value: unknown) =>
  isRecord(value) && Object.values(value).some((spec) => isRecord(spec) && 'formula' in spec);
const hasComparisons = (value: unknown) =>
  Array.isArray(value) && value.some((text) => typeof text === 'string' && /[<>]|[=!]=/.test(text));

/**
 * Makes sense of a script's exports. The default export is the objective, an object with an
 * `objective`, or, as in GLOBALJ, a class with `evaluate`. Named exports fill in the rest.
 */
export function interpretProblem(
  exports: Exports,
  path: string,
  needsObjective: boolean,
): PartialProblem {
  const main = instantiate(exports.default ?? exports[basename(path, extname(path))], path);
  const owner = (
    typeof main === 'object' || typeof main === 'function' ? (main ?? {}) : {}
  ) as Fields;
  const field = (name: string) => owner[name] ?? exports[name];
  const method = (name: string) => {
    const found = field(name);
    // Binding drops a function's properties, which is where a wrapped objective keeps its parts.
    return typeof found === 'function'
      ? (Object.assign(found.bind(owner), found) as unknown)
      : found;
  };

  const objective = typeof main === 'function' ? main : (method('objective') ?? method('evaluate'));
  const batch = objective === undefined ? method('batch') : undefined;
  if (typeof (objective ?? batch) !== 'function' && needsObjective) {
    const found =
      main === undefined
        ? `it has no default export (it exports ${Object.keys(exports).join(', ') || 'nothing'})`
        : `it is ${quote(main)} without one`;
    throw new InputError(
      `${path}: the default export must be the objective function, or an object with an "objective" function; ${found}.`,
    );
  }
  const isLiteral =
    Object.getPrototypeOf(owner) === Object.prototype &&
    (Object.hasOwn(owner, 'objective') || (objective === undefined && main !== undefined));
  if (isLiteral) {
    const unknown = Object.keys(owner).find((key) => !FIELDS.includes(key));
    if (unknown !== undefined)
      throw new InputError(
        `${path}: a problem has no field ${quote(unknown)}. ${suggest(unknown, FIELDS)}`,
      );
  }
  for (const [name, misspelt] of Object.entries(MISSPELLINGS)) {
    const found = Object.keys(exports).find((key) => misspelt.test(key));
    if (found !== undefined && field(name) === undefined)
      throw new InputError(
        `${path}: the export ${quote(found)} would have no effect. Did you mean "${name}"?`,
      );
  }

  /** Outside a problem's own object, a script may use the name for anything. */
  const stated = (name: string, looksRight: (value: unknown) => boolean) =>
    (isLiteral && name in owner) || looksRight(field(name)) ? field(name) : undefined;

  return {
    code: {
      objective: objective as Objective | undefined,
      ...(batch !== undefined && { batch: batch as Batch }),
      inequalities: functionsIn(field('inequalities'), `${path}: inequalities`),
      equalities: functionsIn(field('equalities'), `${path}: equalities`),
    },
    ...readOutputTerms(field, isLiteral && ('goal' in owner || 'constraints' in owner), path),
    ...readSpace(field('bounds'), field('variables'), `${path}: `),
    maximize: readSwitch(field('maximize'), `${path}: maximize`),
    // A script may have an export of this name for a purpose of its own.
    noisy: isLiteral ? readSwitch(owner.noisy, `${path}: noisy`) : undefined,
    start: typeof field('start') === 'function' ? undefined : field('start'),
    starts: isLiteral ? owner.starts : undefined,
    outputs: readOutputs(stated('outputs', hasFormulas), `${path}: outputs`),
    requires: readRequires(stated('requires', hasComparisons), `${path}: requires`),
    ...(isLiteral && {
      data: readDataSpec(owner.data, `${path}: data`, (file) => resolve(dirname(path), file)),
      loss: readLoss(owner.loss, `${path}: loss`),
      likelihood: readSwitch(owner.likelihood, `${path}: likelihood`),
    }),
    approve(box) {
      const ask = (check: string, subject: string, ...questions: unknown[]) => {
        requireConsent(method(check), questions, `${path}: ${check}`, subject);
      };
      const [lower, upper] = [0, 1].map((side) => box.map((range) => range[side]));
      ask('isDimensionAcceptable', `the dimension ${box.length}`, box.length);
      ask(
        'isParameterAcceptable',
        `the lower bounds ${quote(lower)} with the upper bounds ${quote(upper)}`,
        lower,
        upper,
      );
    },
  };
}

export function readSwitch(given: unknown, place: string): boolean | undefined {
  if (given === undefined || typeof given === 'boolean') return given;
  throw new InputError(`${place} must be true or false; received ${quote(given)}.`);
}

function instantiate(exported: unknown, path: string): unknown {
  if (typeof exported !== 'function' || !/^class\b/.test(String(exported))) return exported;
  try {
    return Reflect.construct(exported, []);
  } catch (cause) {
    throw new InputError(
      `${path}: the constructor of ${exported.name} threw: ${messageOf(cause)}`,
      { cause },
    );
  }
}

/** Outside a problem's own object, a script may use the names `goal` and `constraints` for anything. */
function readOutputTerms(
  field: (name: string) => unknown,
  isStated: boolean,
  path: string,
): PartialProblem {
  try {
    const { goal, goals } = readGoal(field('goal'), `${path}: goal`);
    const limits = readLimits(field('constraints'), `${path}: constraints`);
    const isCertain = isStated || (goal ?? limits) === undefined || isRecord(field('goal'));
    return { goal, goals, limits, exported: isCertain ? undefined : {} };
  } catch (error) {
    if (isStated) throw error;
    return { exported: { fault: messageOf(error) } };
  }
}

function functionsIn(list: unknown = [], place: string): Objective[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'function'))
    return list as Objective[];
  throw new InputError(`${place} must be an array of functions; received ${quote(list)}.`);
}

function requireConsent(
  check: unknown,
  questions: unknown[],
  place: string,
  subject: string,
): void {
  if (check === undefined) return;
  let answer: unknown;
  try {
    answer = (check as (...questions: unknown[]) => unknown)(...questions);
  } catch (cause) {
    throw new InputError(`${place} threw for ${subject}: ${messageOf(cause)}`, { cause });
  }
  if (!answer) throw new InputError(`${place} refuses ${subject}.`);
}
