import type { ProblemFile } from '@globalts/config';
import {
  InputError,
  type Constraints,
  type Measure,
  type Objective,
  type Penalty,
} from '@globalts/core';
import {
  checkProgram,
  measureWithConstraints,
  quote,
  suggest,
  type Problem,
} from '@globalts/core/runtime';
import type { Program } from '@globalts/evaluators/program';
import type { Platform } from './platform';
import { hasConstraints, unwrap, type ConstrainedObjective } from './with-penalty';

/** The objective itself, the problem file that holds it, or the program that computes it. */
export type ProblemSource =
  | Objective
  | { readonly module: string | URL }
  | { readonly command: readonly string[]; readonly persistent?: boolean };

/** A problem as its sources give it, before bounds and options apply. */
export interface Definition extends ConstrainedObjective, Pick<ProblemFile, 'bounds' | 'approve'> {
  /** The file that another thread can load it from. */
  readonly script?: string;
  readonly program?: Program;
}

export async function loadDefinition(
  source: ProblemSource,
  extra: Constraints,
  platform: Platform,
): Promise<Definition> {
  if (typeof source === 'function') return unwrap(source, extra);
  const file = await fileFor(source, platform);
  const { bounds, approve, script, program, objective = runsElsewhere } = file;
  return { ...unwrap(objective, file, extra), bounds, approve, script, program };
}

function runsElsewhere(): never {
  throw new Error('An external program is evaluated by its evaluator.');
}

async function fileFor(source: unknown, platform: Platform): Promise<ProblemFile> {
  const fields = (typeof source === 'object' && source !== null ? source : {}) as Record<
    string,
    unknown
  >;
  const allowed = 'command' in fields ? ['command', 'persistent'] : ['module'];
  const { module, command, persistent } = fields;
  if (command === undefined && typeof module !== 'string' && !(module instanceof URL)) {
    throw new InputError(
      `The first argument must be the objective function, { module: './problem.ts' } or { command: ['program'] }; received ${quote(source)}.`,
    );
  }
  const unknown = Object.keys(fields).find((key) => !allowed.includes(key));
  if (unknown !== undefined)
    throw new InputError(
      `The first argument has the unknown field ${quote(unknown)}. ${suggest(unknown, allowed)}`,
    );

  if (command === undefined) return platform.readProblem(module as string | URL);
  return { program: { ...checkProgram(command, persistent, 'The first argument'), folder: '.' } };
}

/** The problem as the gate sees it. A penalty that the objective was wrapped in comes first. */
export function poseProblem(
  definition: Definition,
  penalty: Penalty,
  equalityTolerance: number,
): Problem {
  const isProgram = definition.program !== undefined;
  if (!hasConstraints(definition)) return { measure: definition.objective as Measure, isProgram };
  const feasibility = { penalty: definition.penalty ?? penalty, equalityTolerance };
  return {
    measure: measureWithConstraints(definition.objective, definition, feasibility),
    feasibility,
    isProgram,
  };
}
