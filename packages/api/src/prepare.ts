import { InputError, type Objective } from '@globalts/core';
import {
  assemble,
  checkBounds,
  Domain,
  inlineConfig,
  portableConfig,
  quote,
  resolveConfig,
  type Blueprint,
  type ConfigSource,
  type Problem,
  type runParameters,
} from '@globalts/core/runtime';
import type { z } from 'zod';
import { DEFAULT_OPTIMIZER, DEFAULT_PENALTY } from './built-ins';
import type { Options } from './options';
import type { Platform, Recipe } from './platform';
import { poseProblem } from './problem';
import { hasConstraints, unwrap } from './with-penalty';

/** The objective itself, or the problem file that holds it. */
export type ProblemSource = Objective | { readonly module: string | URL };

/** Everything about a run that has been checked before its first evaluation. */
export interface Preparation {
  readonly domain: Domain;
  readonly problem: Problem;
  readonly blueprint: Blueprint;
  readonly maxEvaluations: number | undefined;
  readonly maxSeconds: number | undefined;
  readonly target: number | undefined;
  /** Present if the run is to use threads. */
  readonly threads: { readonly count: number; readonly recipe: Recipe } | undefined;
}

/** The book counts a run as a success this near to the known minimum. */
const KNOWN_OPTIMUM_TOLERANCE = 1e-8;

export async function prepare(
  source: ProblemSource,
  options: Options,
  platform: Platform,
): Promise<Preparation> {
  const file =
    typeof source === 'function' ? undefined : await platform.readProblem(pathIn(source));
  const config = await readOptimizer(options, platform);
  const bounds = options.bounds ?? config.bounds ?? file?.bounds;
  if (bounds === undefined && file) {
    throw new InputError(
      `${file.script}: the problem has no bounds. Export { objective, bounds }, or name this module in a .bnd or JSON file that has them.`,
    );
  }
  checkBounds(bounds, 'bounds');
  file?.approve(bounds);
  const domain = new Domain(
    bounds.map(([min, max]) => [min, max]),
    options.start?.slice(),
  );

  const { catalog } = platform;
  const blueprint = await resolveConfig(config, 'GlobalOptimizer', catalog);
  const configured = blueprint.shared as z.output<typeof runParameters>;
  const { equalityTolerance, knownGlobalOptimumValue: known } = configured;
  const penaltyBlueprint =
    blueprint.slots.penalty ??
    (await resolveConfig(inlineConfig(DEFAULT_PENALTY, 'penalty'), 'Penalty', catalog));
  const penalty = assemble(penaltyBlueprint, 'Penalty');
  const definition = unwrap(file?.objective ?? (source as Objective), file ?? {}, options);

  const count = options.threads ?? configured.threadCount ?? 1;
  let threads;
  if (count > 1) {
    if (!file || hasConstraints(options))
      throw cannotTravel(count, file ? 'constraints' : 'objective');
    if (blueprint.slots.evaluator)
      throw new InputError(
        `The config names an evaluator, so it cannot also run on ${count} threads; choose one.`,
      );
    const sparesObjective = penalty.sparesObjective === true;
    threads = {
      count,
      recipe: {
        script: file.script,
        penalty: portableConfig(penaltyBlueprint),
        sparesObjective,
        equalityTolerance,
      },
    };
  }

  return {
    domain,
    problem: poseProblem(definition, penalty, equalityTolerance),
    blueprint,
    maxEvaluations: options.maxEvaluations ?? configured.maxNumberOfFunctionEvaluations,
    maxSeconds: options.maxSeconds ?? configured.maxRuntimeInSeconds,
    target: options.target ?? (known === undefined ? undefined : known + KNOWN_OPTIMUM_TOLERANCE),
    threads,
  };
}

function pathIn(source: unknown): string | URL {
  const module = (source as { module?: unknown } | null | undefined)?.module;
  if (typeof module === 'string' || module instanceof URL) return module;
  throw new InputError(
    `The first argument must be the objective function or { module: './problem.ts' }; received ${quote(source)}.`,
  );
}

/** A string is the path of a config if it ends like one, and otherwise names a module. */
async function readOptimizer(
  { optimizer = DEFAULT_OPTIMIZER }: Options,
  platform: Platform,
): Promise<ConfigSource> {
  const isConfigPath = typeof optimizer === 'string' && /\.(xml|jsonc?|nml)$/i.test(optimizer);
  return isConfigPath ? platform.readConfig(optimizer) : inlineConfig(optimizer, 'optimizer');
}

function cannotTravel(threads: number, part: string): InputError {
  return new InputError(
    `A function cannot be sent to another thread, so on ${threads} threads the ${part} must come from a file: ` +
      `export default { objective, inequalities, equalities } from it, and call minimize({ module: './problem.ts' }, { bounds, threads: ${threads} }).`,
  );
}
