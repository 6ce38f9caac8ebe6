import { dirname, extname, resolve } from 'node:path';
import { InputError, type Bounds } from '@globalts/core';
import { checkBounds, quote, suggest } from '@globalts/core/runtime';
import { readBnd } from './bnd';
import { interpretProblem, type ProblemModule } from './problem-module';
import { findScript, isScriptName, SCRIPT_EXTENSIONS, type ScriptLoader } from './scripts';
import { readTextFile, requireFile } from './text-file';

export interface ProblemFile extends ProblemModule {
  /** The absolute path of the script that holds the objective. */
  readonly script: string;
}

/** A data file's pointer to the script that holds its objective. */
interface Reference {
  readonly module: string;
  readonly place: string;
  readonly bounds: Bounds | undefined;
}

const JSON_FIELDS = ['module', 'bounds', 'name', 'description', '$schema'];

/** Reads a problem from a script, a JSON file or a GLOBALJ .bnd file. */
export async function readProblemFile(path: string, scripts: ScriptLoader): Promise<ProblemFile> {
  if (isScriptName(path))
    return { ...interpretProblem(await scripts.import(path), path), script: resolve(path) };

  const { module, place, bounds } = await readReference(path);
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

async function readReference(path: string): Promise<Reference> {
  const extension = extname(path).toLowerCase();
  if (extension === '.json') return readJsonReference(path);
  if (extension === '.bnd') {
    const { className, classPlace, bounds } = readBnd(await readTextFile(path));
    return { module: className, place: classPlace, bounds };
  }
  await requireFile(path);
  throw new InputError(
    `${path}: a problem file ends in one of ${[...SCRIPT_EXTENSIONS, '.json', '.bnd'].join(', ')}.`,
  );
}

async function readJsonReference(path: string): Promise<Reference> {
  const { readJson } = await import('./json');
  const { value, locate } = readJson(await readTextFile(path));
  const written =
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.entries(value)
      : [];
  const fields = new Map<string, { key: string; content: unknown }>();
  for (const [key, content] of written) {
    if (!JSON_FIELDS.includes(key.toLowerCase())) {
      throw new InputError(
        `${locate([key])}: a problem has no field ${quote(key)}. ${suggest(key, JSON_FIELDS)}`,
      );
    }
    fields.set(key.toLowerCase(), { key, content });
  }

  const module = fields.get('module');
  if (typeof module?.content !== 'string') {
    throw new InputError(
      `${locate([])}: expected an object whose "module" is the path of the objective; received ${quote(module ? module.content : value)}.`,
    );
  }
  const { key = 'bounds', content: bounds } = fields.get('bounds') ?? {};
  if (bounds !== undefined) checkBounds(bounds, `${locate([key])}: bounds`);
  return { module: module.content, place: locate([module.key]), bounds };
}
