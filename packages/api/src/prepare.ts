import { InputError, type ModuleConfig } from '@globalts/core';
import {
  assemble,
  checkBounds,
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
  readonly problem: Problem;
  readonly blueprint: Blueprint;
  /** Absent if the penalty cannot travel. */
  readonly penalty: ModuleConfig | undefined;
  readonly terms: Terms;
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
  const bounds = options.bounds ?? config.bounds ?? definition.bounds;
  if (bounds === undefined && typeof source === 'object' && 'module' in source) {
    throw new InputError(
      `${String(source.module)}: the problem has no bounds. Give it "bounds", or name its module in a .bnd or JSON file that has them.`,
    );
  }
  checkBounds(bounds, 'bounds');
  definition.approve?.(bounds);
  const domain = new Domain(
    bounds.map(([min, max]) => [min, max]),
    options.start?.slice(),
  );
  checkCandidates(options, bounds.length);

  const { catalog } = platform;
  const blueprint = await resolveConfig(config, 'GlobalOptimizer', catalog);
  const configured = blueprint.shared as z.output<typeof runParameters>;
  const { equalityTolerance, knownGlobalOptimumValue: known } = configured;
  const penaltyBlueprint =
    blueprint.slots.penalty ??
    (await resolveConfig(inlineConfig(DEFAULT_PENALTY, 'penalty'), 'Penalty', catalog));
  const penalty = assemble(penaltyBlueprint, 'Penalty');

  const preparation = {
    definition,
    domain,
    problem: poseProblem(definition, penalty, equalityTolerance),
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
      target: options.target ?? (known === undefined ? undefined : known + KNOWN_OPTIMUM_TOLERANCE),
    },
    threads: options.threads ?? configured.threadCount,
    cache: options.cache ?? definition.program !== undefined,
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

function checkCandidates({ candidates = [] }: Options, variables: number): void {
  const isPoint = (x: unknown) =>
    Array.isArray(x) && x.length === variables && x.every(Number.isFinite);
  const wrong = candidates.findIndex(
    (candidate: Partial<(typeof candidates)[number]> | null) =>
      ![candidate?.x, candidate?.lower, candidate?.upper].every(isPoint),
  );
  if (wrong >= 0)
    throw new InputError(
      `candidates[${wrong}]: x, lower and upper must each hold ${variables} finite numbers, one for each variable.`,
    );
}

/** Throws unless the problem can be evaluated where the options say. */
function checkPlacement(
  { definition, blueprint, threads = 1 }: Preparation,
  options: Options,
): void {
  const { script, program } = definition;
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
