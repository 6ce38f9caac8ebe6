import { dirname, isAbsolute, join } from 'node:path';
import { withDefaults } from '@globalts/api/internal';
import { readProblemFile, ScriptLoader } from '@globalts/config';
import { InputError, type Objective } from '@globalts/core';
import {
  overlay,
  parseValue,
  quote,
  readSpace,
  suggest,
  type AnyVariables,
  type PartialProblem,
} from '@globalts/core/runtime';
import { z } from 'zod';
import type { BenchProblem } from './problem';

// In the built package the entry lies beside this code.
const scripts = new ScriptLoader(new URL('./index.js', import.meta.url));

const fn = z.custom<Objective>((value) => typeof value === 'function', 'expected a function');

/** An item of a list: a problem written out, or the path of a problem file under `module`. */
const entrySchema = z.object({
  name: z.string().optional(),
  description: z.string().optional(),
  group: z.string().optional(),
  minimum: z.number().optional(),
  module: z.string().optional(),
  objective: fn.optional(),
  bounds: z.unknown().optional(),
  variables: z.unknown().optional(),
  inequalities: z.array(fn).optional(),
  equalities: z.array(fn).optional(),
});
type Entry = z.output<typeof entrySchema>;

function checkEntry(entry: unknown, place: string): Entry {
  if (typeof entry !== 'object' || entry === null || Array.isArray(entry))
    throw new InputError(
      `${place} must be an object such as { name, objective, bounds }; received ${quote(entry)}.`,
    );
  const shape: Record<string, z.ZodType> = entrySchema.shape;
  const fields = Object.entries(entry).map(([key, value]) => {
    if (!Object.hasOwn(shape, key))
      throw new InputError(
        `${place}: a problem has no field ${quote(key)}. ${suggest(key, Object.keys(shape))}`,
      );
    return [key, parseValue(shape[key], value, `${place}: ${key}`)];
  });
  return Object.fromEntries(fields) as Entry;
}

/** A problem file states its minimum, if it does, in an export of that name. */
async function readFile(path: string): Promise<PartialProblem & Pick<Entry, 'minimum'>> {
  const file = await readProblemFile(path, scripts);
  const { minimum } = file.script === undefined ? {} : await scripts.import(file.script);
  return { ...file, minimum: checkEntry({ minimum }, path).minimum };
}

async function problemOf(entry: Entry, place: string): Promise<BenchProblem> {
  const { module, ...own } = entry;
  if ((module === undefined) === (own.objective === undefined))
    throw new InputError(
      `${place}: a problem needs either "objective", a function, or "module", the path of a problem file.`,
    );
  const file = module === undefined ? undefined : await readFile(module);
  const { name = module ?? place, group, minimum = file?.minimum } = own;
  const { objective, inequalities = [], equalities = [] } = { ...file?.code, ...own };
  const space = overlay(file ?? {}, {
    ...readSpace(own.bounds, own.variables, `${place}: `),
    code: { objective, inequalities, equalities },
  });
  const { bounds, maximize, goal, limits = [], program } = space;
  if (!bounds) throw new InputError(`${place}: a problem needs "bounds" or "variables".`);
  if (maximize === true || (program && program.inequalities + program.equalities > 0)) {
    throw new InputError(
      `${place}: a benchmark cannot score a maximum, or a program that prints constraints.`,
    );
  }
  if (goal !== undefined || limits.length > 0)
    throw new InputError(`${place}: a benchmark cannot score a goal or constraints by name.`);
  if (space.outputs ?? space.requires)
    throw new InputError(`${place}: a benchmark cannot score a problem with outputs or requires.`);
  space.approve?.(bounds);
  const variables =
    space.variables &&
    Object.fromEntries(
      space.variables.map(({ name, ...kind }, i) => [
        name,
        (kind.choices ?? kind.values) ? kind : { min: bounds[i][0], max: bounds[i][1], ...kind },
      ]),
    );
  const label = { name, dimension: bounds.length, instance: 1, group, minimum };
  // A wrapped objective is scored by its own value at feasible points.
  const { code } = withDefaults(space, {
    inequalities: program && inequalities,
    equalities: program && equalities,
  });
  return {
    ...code,
    objective: code.objective,
    program,
    bounds,
    variables: variables as AnyVariables | undefined,
    label,
  };
}

/** Reads a problem file, or a script whose default export is a list of problems. */
export async function readOwnProblems(path: string): Promise<BenchProblem[]> {
  const isScript = /\.[cm]?[jt]s$/i.test(path);
  const main = isScript ? (await scripts.import(path)).default : undefined;
  const read = (item: unknown, place: string) => {
    const entry = checkEntry(item, place);
    if (entry.module !== undefined && !isAbsolute(entry.module))
      entry.module = join(dirname(path), entry.module);
    return problemOf(entry, place);
  };

  if (!Array.isArray(main)) {
    const statesMinimum = typeof main === 'object' && main !== null && 'minimum' in main;
    return [await (statesMinimum ? read(main, path) : problemOf({ module: path }, path))];
  }
  if (main.length === 0) throw new InputError(`${path}: the list of problems is empty.`);
  const problems = [];
  for (const [i, item] of main.entries()) problems.push(await read(item, `${path}[${i}]`));
  return problems;
}
