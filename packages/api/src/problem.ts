// The door: whatever form a problem comes in, it leaves here as one checked `Problem`.
import { InputError, type Constraints, type Objective } from '@globalts/core';
import {
  checkProgram,
  isRecord,
  overlay,
  placesIn,
  PROGRAM_FIELDS,
  quote,
  readGoal,
  readLimits,
  readOutputs,
  readPoint,
  readRequires,
  readSpace,
  requireFiniteWidths,
  suggest,
  type Batch,
  type OutputSpecs,
  type PartialProblem,
  type Problem,
  type ProblemCode,
  type Space,
} from '@globalts/core/runtime';
import { checkAnswers } from './batching';
import { settleGoals } from './goal-terms';
import type { Options } from './options';
import type { Platform } from './platform';
import { unwrap } from './with-penalty';

const MOST_STARTS = 10_000;

/** The objective itself, the problem file that holds it, or the program that computes it. */
export type ProblemSource<X = number[], A = number> =
  | Objective<X, A>
  | { readonly batch: Batch<X, A> }
  | { readonly module: string | URL }
  | ((
      | { readonly command: readonly string[] }
      | { readonly commands: readonly (readonly string[])[] }
    ) & {
      /** The file in an evaluation's folder that the program gets as its input. */
      readonly stdin?: string;
      readonly outputs?: OutputSpecs;
      readonly requires?: readonly string[];
      readonly persistent?: boolean | 'tagged';
      /** The path of each template, by the name that it gets in an evaluation's folder. */
      readonly templates?: Readonly<Record<string, string>>;
      /** The file in that folder from which the answer is read. */
      readonly outputFile?: string;
      /** How many constraint values the program prints after the objective's. */
      readonly inequalities?: number;
      readonly equalities?: number;
    });

/** What the first argument of `minimize` states. */
export async function readSource(source: unknown, platform: Platform): Promise<PartialProblem> {
  if (typeof source === 'function')
    return { code: { objective: source as Objective, inequalities: [], equalities: [] } };

  const fields = isRecord(source) ? source : {};
  const isProgram = 'command' in fields || 'commands' in fields;
  const allowed = isProgram
    ? [...PROGRAM_FIELDS, 'outputs', 'requires']
    : 'batch' in fields
      ? ['batch']
      : ['module'];
  const { module, batch } = fields;
  const command = fields.command ?? fields.commands;
  if ('objective' in fields) {
    throw new InputError(
      'The first argument must be the objective alone. Pass the other fields as options: const { objective, ...options } = problem.',
    );
  }
  if (
    command === undefined &&
    typeof batch !== 'function' &&
    typeof module !== 'string' &&
    !(module instanceof URL)
  ) {
    throw new InputError(
      `The first argument must be the objective function, { batch: function }, { module: './problem.ts' } or { command: ['program'] }; received ${quote(source)}.`,
    );
  }
  const unknown = Object.keys(fields).find((key) => !allowed.includes(key));
  if (unknown !== undefined)
    throw new InputError(
      `The first argument has the unknown field ${quote(unknown)}. ${suggest(unknown, allowed)}`,
    );

  if (batch) return { code: { batch: batch as Batch, inequalities: [], equalities: [] } };
  if (command === undefined) return platform.readProblem(module as string | URL);
  return {
    program: checkProgram(fields, '.', 'The first argument'),
    outputs: readOutputs(fields.outputs, 'outputs'),
    requires: readRequires(fields.requires, 'requires'),
  };
}

/** Completes what the source states by the config and then by the options, and checks the whole. */
export function completeProblem(
  source: PartialProblem,
  config: PartialProblem,
  options: Options,
): Problem {
  const stated = overlay(source, config, {
    ...readSpace(options.bounds, options.variables),
    start: options.start,
    starts: options.starts,
    maximize: options.maximize,
    noisy: options.noisy,
    ...readGoal(options.goal, 'goal'),
    limits: readLimits(options.constraints, 'constraints'),
    outputs: readOutputs(options.outputs, 'outputs'),
    requires: readRequires(options.requires, 'requires'),
  });
  const { bounds, variables, script, program } = stated;
  if (!bounds) {
    throw new InputError(
      script === undefined
        ? 'bounds: expected one [min, max] for each variable, such as [[-5, 5], [0, 1]], or else the option variables; neither was given.'
        : `${script}: the problem has no bounds. Give it "bounds" or "variables", or name its module in a .bnd or JSON file that has them.`,
    );
  }
  if (config.program && source.code && source.script === undefined)
    throw new InputError(
      'The evaluator Program has a command, so the objective function would never be called. Pass { command } as the problem instead.',
    );
  if (source.variables && !variables) {
    throw new InputError(
      'The problem has named variables, so plain bounds cannot take their place; give variables instead.',
    );
  }
  if (program && program.inequalities + program.equalities > 0 && hasFunctions(options)) {
    throw new InputError(
      'The program prints its own constraints, so no others can be given as functions.',
    );
  }
  stated.approve?.(bounds);
  const space = { bounds, variables };
  const starts = readStarts(stated, space);
  if (starts.length === 0) requireFiniteWidths(space);
  const isOverridden = (options.goal ?? options.constraints) !== undefined;
  return {
    ...withDefaults(stated, options),
    goal: stated.goal ?? onlyOutputOf(stated),
    ...settleGoals(stated),
    noisy: stated.noisy,
    requires: stated.requires,
    exported: isOverridden && !stated.exported?.fault ? undefined : stated.exported,
    start: starts.at(0),
    starts: starts.length > 1 ? starts.slice(1) : undefined,
    // With functions from the options, the file no longer holds all of the code.
    script: hasFunctions(options) ? undefined : script,
  };
}

/** Where just one number is read from a program's files, it needs no naming. */
function onlyOutputOf({ outputs = {} }: PartialProblem): string | undefined {
  const [name, ...others] = Object.keys(outputs);
  const isOnly = others.length === 0 && placesIn(outputs).length === 1;
  return isOnly && !['value', 'residuals'].includes(name) && outputs[name].row !== 'all'
    ? name
    : undefined;
}

function readStarts({ start, starts = [] }: PartialProblem, space: Space): number[][] {
  if (!Array.isArray(starts) || starts.length > MOST_STARTS)
    throw new InputError(
      `starts: expected a list of up to ${MOST_STARTS} points; received ${quote(starts)}.`,
    );
  const first = start === undefined ? [] : [readPoint(start, space, 'start')];
  return [...first, ...starts.map((point, k) => readPoint(point, space, `starts[${k}]`))];
}

/** A problem as far as evaluating single points needs it, which is without a box. */
export function withDefaults(stated: PartialProblem, more: Constraints = {}): Problem {
  const {
    bounds = [],
    variables,
    maximize = false,
    goal,
    goals,
    limits = [],
    outputs,
    script,
    program,
  } = stated;
  return {
    bounds,
    variables,
    maximize,
    goal,
    goals,
    limits,
    outputs,
    script,
    program,
    code: codeOf(stated, more),
  };
}

function codeOf({ code }: PartialProblem, more: Constraints): ProblemCode {
  const { batch } = code ?? {};
  const singly: ProblemCode['objective'] =
    batch && (async (x) => checkAnswers(await batch([x]), 1)[0]);
  const objective = code?.objective ?? singly;
  const whole = unwrap(objective ?? (() => NaN), code ?? {}, more);
  return { ...whole, objective: objective && whole.objective, ...(batch && { batch }) };
}

export function hasFunctions({ inequalities = [], equalities = [] }: Constraints): boolean {
  return inequalities.length + equalities.length > 0;
}
