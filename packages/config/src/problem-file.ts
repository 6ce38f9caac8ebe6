import { dirname, extname, resolve } from 'node:path';
import { InputError, type Bounds } from '@globalts/core';
import { checkBounds, checkProgram, quote, suggest } from '@globalts/core/runtime';
import { readBnd } from './bnd';
import { interpretProblem, type ProblemModule } from './problem-module';
import { findScript, isScriptName, SCRIPT_EXTENSIONS, type ScriptLoader } from './scripts';
import { readTextFile, requireFile } from './text-file';

/** It has an objective with its script, or else a program. */
export interface ProblemFile extends Partial<ProblemModule> {
  /** An absolute path. */
  readonly script?: string;
  readonly program?: {
    readonly command: readonly string[];
    readonly persistent: boolean;
    readonly folder: string;
  };
}

const JSON_FIELDS = ['module', 'command', 'persistent', 'bounds', 'name', 'description', '$schema'];

/** Reads a problem from a script, a JSON file or a GLOBALJ .bnd file. */
export async function readProblemFile(path: string, scripts: ScriptLoader): Promise<ProblemFile> {
  if (isScriptName(path))
    return { ...interpretProblem(await scripts.import(path), path), script: resolve(path) };

  /** Follows a data file's pointer to the script that holds its objective. */
  async function follow(
    module: string,
    place: string,
    bounds: Bounds | undefined,
  ): Promise<ProblemFile> {
    const script = await findScript(module, dirname(path));
    if (script === undefined) {
      const tried = isScriptName(module)
        ? ''
        : ` with one of the extensions ${SCRIPT_EXTENSIONS.join(', ')}`;
      throw new InputError(
        `${place}: the module ${quote(module)} was not found in ${resolve(dirname(path))}${tried}.`,
      );
    }
    const problem = await readProblemFile(script, scripts);
    return { ...problem, bounds: bounds ?? problem.bounds };
  }

  const extension = extname(path).toLowerCase();
  if (extension === '.bnd') {
    const { className, classPlace, bounds } = readBnd(await readTextFile(path));
    return follow(className, classPlace, bounds);
  }
  if (extension !== '.json') {
    await requireFile(path);
    throw new InputError(
      `${path}: a problem file ends in one of ${[...SCRIPT_EXTENSIONS, '.json', '.bnd'].join(', ')}.`,
    );
  }

  const { fields, placeOf } = await readJsonFields(path);
  const { module, command, persistent, bounds } = fields;
  if (bounds !== undefined) checkBounds(bounds, `${placeOf('bounds')}: bounds`);
  if (command !== undefined && module === undefined) {
    return {
      program: {
        ...checkProgram(command, persistent, placeOf('command')),
        folder: resolve(dirname(path)),
      },
      bounds,
    };
  }
  if (typeof module !== 'string' || command !== undefined) {
    throw new InputError(
      `${placeOf('module')}: a problem needs either "module", the path of its objective, or "command", a program with its arguments.`,
    );
  }
  return follow(module, placeOf('module'), bounds);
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
    if (!JSON_FIELDS.includes(key.toLowerCase())) {
      throw new InputError(
        `${locate([key])}: a problem has no field ${quote(key)}. ${suggest(key, JSON_FIELDS)}`,
      );
    }
    fields[key.toLowerCase()] = content;
  }
  const placeOf = (name: string) =>
    locate(written.map(([key]) => key).filter((key) => key.toLowerCase() === name));
  return { fields, placeOf };
}
