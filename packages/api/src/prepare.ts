import { InputError, type ModuleConfig, type RawCandidate } from '@globalts/core';
import {
  assemble,
  readPoint,
  readSpace,
  type Space,
  Domain,
  inlineConfig,
  portableConfig,
  resolveConfig,
  type Blueprint,
  type ConfigSource,
  type Problem,
  type runParameters,
} from '@globalts/core/runtime';
import type { z } from 'zod';
import { DEFAULT_OPTIMIZER, DEFAULT_PENALTY } from './built-ins';
import { loadDefinition, poseProblem, type Definition, type ProblemSource } from './definition';
import type { Options } from './options';
import type { Platform, Terms } from './platform';
import { hasConstraints } from './with-penalty';

/** Everything about a run that is settled and checked before anything is started. */
export interface Preparation {
  readonly definition: Definition;
  readonly domain: Domain;
  readonly names: readonly string[] | undefined;
  readonly candidates: readonly RawCandidate[] | undefined;
  readonly problem: Problem;
  readonly blueprint: Blueprint;
  /** Absent if the penalty cannot travel. */
  readonly penalty: ModuleConfig | undefined;
  readonly terms: Terms;
  /** The target is for the value that is minimised. */
  readonly limits: Pick<Options, 'maxEvaluations' | 'maxSeconds' | 'target'>;
  readonly threads: number | undefined;
  readonly cache: boolean;
}

/** The book counts a run as a success this near to the known minimum. */
const KNOWN_OPTIMUM_TOLERANCE = 1e-8;

export async function prepare(
  source: ProblemSource,
  options: Options,
  platform: Platform,
): Promise<Preparation> {
  const definition = await loadDefinition(source, options, platform);
  const config = await readOptimizer(options, platform);
  const space = chooseSpace(source, options, config, definition);
  definition.approve?.(space.bounds);
  const start = options.start ?? definition.start;
  const domain = new Domain(
    space,
    start === undefined ? undefined : readPoint(start, space, 'start'),
  );
  const names = space.variables?.map(({ name }) => name);
  const maximize = options.maximize ?? definition.maximize ?? false;

  const { catalog } = platform;
  const blueprint = await resolveConfig(config, 'GlobalOptimizer', catalog, DEFAULT_OPTIMIZER);
  const configured = blueprint.shared as z.output<typeof runParameters>;
  const { equalityTolerance, knownGlobalOptimumValue: known } = configured;
  const penaltyBlueprint =
    blueprint.slots.penalty ??
    (await resolveConfig(inlineConfig(DEFAULT_PENALTY, 'penalty'), 'Penalty', catalog));
  const penalty = assemble(penaltyBlueprint, 'Penalty');

  const sign = maximize ? -1 : 1;
  const preparation = {
    definition: { ...definition, space },
    domain,
    names,
    candidates: options.candidates?.map((candidate, i) =>
      readCandidate(candidate, space, `candidates[${i}]`),
    ),
    problem: poseProblem(definition, penalty, { names, maximize, equalityTolerance }),
    blueprint,
    penalty: portableConfig(penaltyBlueprint),
    terms: {
      sparesObjective: penalty.sparesObjective === true,
      equalityTolerance,
      timeoutSeconds: options.timeoutSeconds,
    },
    limits: {
      maxEvaluations: options.maxEvaluations ?? configured.maxNumberOfFunctionEvaluations,
      maxSeconds: options.maxSeconds ?? configured.maxRuntimeInSeconds,
      target:
        options.target === undefined
          ? known === undefined
            ? undefined
            : sign * known + KNOWN_OPTIMUM_TOLERANCE
          : sign * options.target,
    },
    threads: options.threads ?? configured.threadCount,
    cache: options.cache ?? (definition.program !== undefined || domain.integerAxes.length > 0),
  };
  checkPlacement(preparation, options);
  return preparation;
}

/** A string is the path of a config if it ends like one, and otherwise names a module. */
async function readOptimizer(
  { optimizer = DEFAULT_OPTIMIZER }: Options,
  platform: Platform,
): Promise<ConfigSource> {
  const isConfigPath = typeof optimizer === 'string' && /\.(xml|jsonc?|nml)$/i.test(optimizer);
  return isConfigPath ? platform.readConfig(optimizer) : inlineConfig(optimizer, 'optimizer');
}

function chooseSpace(
  source: ProblemSource,
  options: Options,
  config: ConfigSource,
  definition: Definition,
): Space {
  const space =
    readSpace(options.bounds, options.variables) ??
    readSpace(config.bounds, undefined) ??
    definition.space;
  if (!space) {
    throw new InputError(
      typeof source === 'object' && 'module' in source
        ? `${String(source.module)}: the problem has no bounds. Give it "bounds" or "variables", or name its module in a .bnd or JSON file that has them.`
        : 'bounds: expected one [min, max] for each variable, such as [[-5, 5], [0, 1]], or else the option variables; neither was given.',
    );
  }
  if (definition.space?.variables && !space.variables) {
    throw new InputError(
      'The problem has named variables, so plain bounds cannot take their place; give variables instead.',
    );
  }
  return space;
}

function readCandidate(
  candidate: Partial<RawCandidate<unknown>> | null,
  space: Space,
  place: string,
): RawCandidate {
  const [x, lower, upper] = (['x', 'lower', 'upper'] as const).map((field) =>
    readPoint(candidate?.[field], space, `${place}.${field}`),
  );
  return { x, value: candidate?.value ?? NaN, lower, upper };
}

/** Throws unless the problem can be evaluated where the options say. */
function checkPlacement(
  { definition, blueprint, threads = 1 }: Preparation,
  options: Options,
): void {
  const { script, program } = definition;
  if (program && program.inequalities + program.equalities > 0 && hasConstraints(options)) {
    throw new InputError(
      'The program prints its own constraints, so no others can be given as functions.',
    );
  }
  const place =
    options.queue !== undefined
      ? 'on a queue'
      : threads > 1 && !program
        ? `on ${threads} threads`
        : undefined;
  if (blueprint.slots.evaluator && (place ?? program)) {
    throw new InputError(
      `The config names an evaluator, so the run cannot also be ${place ?? 'of an external program'}; choose one.`,
    );
  }
  if (place !== undefined && (!(script ?? program) || hasConstraints(options))) {
    throw new InputError(
      `A function cannot be sent to a worker, so ${place} the ${(script ?? program) ? 'constraints' : 'objective'} must come from a file: ` +
        `export default { objective, inequalities, equalities } from it, and call minimize({ module: './problem.ts' }, options).`,
    );
  }
}
