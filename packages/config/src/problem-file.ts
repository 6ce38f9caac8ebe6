import { dirname, extname, resolve } from 'node:path';
import { InputError } from '@globalts/core';
import {
  checkProgram,
  messageOf,
  overlay,
  PROGRAM_FIELDS,
  quote,
  readDataSpec,
  readGoal,
  readLimits,
  readLoss,
  readOutputs,
  readRequires,
  readSpace,
  Requirements,
  suggest,
  type PartialProblem,
} from '@globalts/core/runtime';
import { readBnd } from './bnd';
import { interpretProblem, readSwitch } from './problem-module';
import { findScript, isScriptName, SCRIPT_EXTENSIONS, type ScriptLoader } from './scripts';
import { readTextFile, requireFile } from './text-file';

const JSON_FIELDS = [
  'module',
  ...PROGRAM_FIELDS,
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
  'name',
  'description',
  '$schema',
];

/** Reads a problem from a script, a JSON file or a GLOBALJ .bnd file. */
export async function readProblemFile(
  path: string,
  scripts: ScriptLoader,
  needsObjective = true,
): Promise<PartialProblem> {
  if (isScriptName(path))
    return {
      ...interpretProblem(await scripts.import(path), path, needsObjective),
      script: resolve(path),
    };

  /** Follows a data file's pointer to the script that holds its objective. */
  async function follow(
    module: string,
    place: string,
    stated: PartialProblem,
  ): Promise<PartialProblem> {
    const script = await findScript(module, dirname(path));
    if (script === undefined) {
      const tried = isScriptName(module)
        ? ''
        : ` with one of the extensions ${SCRIPT_EXTENSIONS.join(', ')}`;
      throw new InputError(
        `${place}: the module ${quote(module)} was not found in ${resolve(dirname(path))}${tried}.`,
      );
    }
    return overlay(await readProblemFile(script, scripts, needsObjective), stated);
  }

  const extension = extname(path).toLowerCase();
  if (extension === '.bnd') {
    const { className, classPlace, bounds } = readBnd(await readTextFile(path));
    return follow(className, classPlace, { bounds });
  }
  if (extension !== '.json') {
    await requireFile(path);
    throw new InputError(
      `${path}: a problem file ends in one of ${[...SCRIPT_EXTENSIONS, '.json', '.bnd'].join(', ')}. Another program is named in a JSON file: { "command": ["python3", "model.py"], "bounds": [[0, 1]] }.`,
    );
  }

  const { fields, placeOf } = await readJsonFields(path);
  const { module, bounds, variables } = fields;
  const command = fields.command ?? fields.commands;
  const stated = {
    ...readSpace(bounds, variables, `${placeOf(bounds === undefined ? 'variables' : 'bounds')}: `),
    maximize: readSwitch(fields.maximize, `${placeOf('maximize')}: maximize`),
    noisy: readSwitch(fields.noisy, `${placeOf('noisy')}: noisy`),
    start: fields.start,
    starts: fields.starts,
    ...readGoal(fields.goal, `${placeOf('goal')}: goal`),
    limits: readLimits(fields.constraints, `${placeOf('constraints')}: constraints`),
    outputs: readOutputs(fields.outputs, `${placeOf('outputs')}: outputs`),
    requires: readRequires(fields.requires, `${placeOf('requires')}: requires`),
    data: readDataSpec(fields.data, `${placeOf('data')}: data`, (file) =>
      resolve(dirname(path), file),
    ),
    loss: readLoss(fields.loss, `${placeOf('loss')}: loss`),
    likelihood: readSwitch(fields.likelihood, `${placeOf('likelihood')}: likelihood`),
  };
  checkNames(stated, placeOf);
  if (command !== undefined && module === undefined)
    return {
      ...stated,
      program: checkProgram(
        fields,
        resolve(dirname(path)),
        placeOf('command' in fields ? 'command' : 'commands'),
      ),
    };
  if (!needsObjective && module === undefined) return stated;
  if (typeof module !== 'string' || PROGRAM_FIELDS.some((name) => name in fields)) {
    throw new InputError(
      `${placeOf('module')}: a problem needs either "module", the path of its objective, or "command", a program with its arguments.`,
    );
  }
  return follow(module, placeOf('module'), stated);
}

/** The run would find an unknown name too, but could not say where it stands. */
function checkNames(
  { bounds, variables, requires }: PartialProblem,
  placeOf: (name: string) => string,
): void {
  try {
    if (bounds) new Requirements({ bounds, variables, requires });
  } catch (error) {
    throw new InputError(`${placeOf('requires')}: ${messageOf(error)}`);
  }
}

async function readJsonFields(path: string) {
  const { readJson } = await import('./json');
  const { value, locate } = readJson(await readTextFile(path));
  const written =
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value)
      : [];
  const fields: Record<string, unknown> = {};
  for (const [key, content] of written) {
    const name = JSON_FIELDS.find((field) => field.toLowerCase() === key.toLowerCase());
    if (name === undefined) {
      throw new InputError(
        `${locate([key])}: a problem has no field ${quote(key)}. ${suggest(key, JSON_FIELDS)}`,
      );
    }
    if (name in fields)
      throw new InputError(
        `${locate([key])}: ${quote(key)} repeats the field ${quote(name)}; give it once.`,
      );
    fields[name] = content;
  }
  const placeOf = (name: string) =>
    locate(written.map(([key]) => key).filter((key) => key.toLowerCase() === name.toLowerCase()));
  return { fields, placeOf };
}
