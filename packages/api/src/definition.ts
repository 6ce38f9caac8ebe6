import type { ProblemFile } from '@globalts/config';
import {
  InputError,
  type Constraints,
  type Measure,
  type Objective,
  type Penalty,
} from '@globalts/core';
import {
  byName,
  checkProgram,
  Feasibility,
  PROGRAM_FIELDS,
  type Program,
  measureWithConstraints,
  quote,
  suggest,
  type Problem,
} from '@globalts/core/runtime';
import type { Platform, Recipe } from './platform';
import { unwrap, type ConstrainedObjective } from './with-penalty';

/** The objective itself, the problem file that holds it, or the program that computes it. */
export type ProblemSource<X = number[]> =
  | Objective<X>
  | { readonly module: string | URL }
  | {
      readonly command: readonly string[];
      readonly persistent?: boolean;
      /** How many constraint values the program prints after the objective's. */
      readonly inequalities?: number;
      readonly equalities?: number;
    };

/** A problem as its sources give it, before bounds and options apply. */
export interface Definition
  extends ConstrainedObjective, Pick<ProblemFile, 'space' | 'maximize' | 'start' | 'approve'> {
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
  const { space, maximize, start, approve, script, program, objective = runsElsewhere } = file;
  return { ...unwrap(objective, file, extra), space, maximize, start, approve, script, program };
}

function runsElsewhere(): never {
  throw new Error('An external program is evaluated by its evaluator.');
}

async function fileFor(source: unknown, platform: Platform): Promise<ProblemFile> {
  const fields = (typeof source === 'object' && source !== null ? source : {}) as Record<
    string,
    unknown
  >;
  const allowed = 'command' in fields ? PROGRAM_FIELDS : ['module'];
  const { module, command } = fields;
  if ('objective' in fields) {
    throw new InputError(
      'The first argument must be the objective alone. Pass the other fields as options: const { objective, ...options } = problem.',
    );
  }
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
  return { program: checkProgram(fields, '.', 'The first argument') };
}

export function countConstraints({ program, inequalities = [], equalities = [] }: Definition) {
  return {
    inequalities: inequalities.length + (program?.inequalities ?? 0),
    equalities: equalities.length + (program?.equalities ?? 0),
  };
}

/** The user's functions as ones that take an array, if they expect the variables by name. */
export function takingArrays(
  definition: Definition,
  names: readonly string[] | undefined,
): Definition {
  if (!names) return definition;
  const adapt = (given: Objective) => (x: number[]) => given(byName(x, names) as never);
  const { objective, inequalities, equalities } = definition;
  return {
    ...definition,
    objective: adapt(objective),
    inequalities: inequalities?.map(adapt),
    equalities: equalities?.map(adapt),
  };
}

/** The problem as the gate sees it. A penalty that the objective was wrapped in comes first. */
export function poseProblem(
  given: Definition,
  penalty: Penalty,
  { names, maximize, equalityTolerance }: Pick<Recipe, 'names' | 'maximize' | 'equalityTolerance'>,
): Problem {
  const definition = takingArrays(given, names);
  const { inequalities, equalities } = countConstraints(definition);
  const problem = {
    measure: definition.objective as Measure,
    maximize,
    isProgram: definition.program !== undefined,
  };
  if (inequalities + equalities === 0) return problem;
  const feasibility = new Feasibility(definition.penalty ?? penalty, equalityTolerance);
  return {
    ...problem,
    measure: measureWithConstraints(definition.objective, definition, feasibility),
    feasibility,
    equalities,
  };
}
