import { originsOf, resolvedConfig } from '@globalts/core/runtime';
import type { ProblemIdentity, RunRequest } from '@globalts/journal';
import { countConstraints, type Definition } from './definition';
import type { Options } from './options';
import type { Platform } from './platform';
import type { Preparation } from './prepare';

/** What tells one objective from another, wherever its files lie. */
async function identifyObjective(
  definition: Definition,
  platform: Platform,
): Promise<Omit<ProblemIdentity, 'bounds'>> {
  const { program, script, objective, inequalities = [], equalities = [] } = definition;
  const source =
    program ??
    (script === undefined ? [objective, ...inequalities, ...equalities].join() : { script });
  return {
    kind: program ? 'command' : script === undefined ? 'function' : 'module',
    source: await platform.hashSource(source),
    command: program?.command,
    variables: definition.space?.variables,
    ...countConstraints(definition),
  };
}

/** What a coordinator and its remote workers must agree on. */
export async function fingerprintOf(definition: Definition, platform: Platform): Promise<string> {
  return platform.hashSource(JSON.stringify(await identifyObjective(definition, platform)));
}

export async function identifyRun(
  { definition, domain, problem, blueprint, cache }: Preparation,
  options: Options,
  platform: Platform,
): Promise<RunRequest> {
  return {
    seed: options.seed,
    parallelism: options.parallelism,
    ordered: options.ordered,
    cache,
    start: domain.start,
    problem: {
      ...(await identifyObjective(definition, platform)),
      bounds: domain.bounds,
      ...(problem.maximize && { maximize: true }),
    },
    config: resolvedConfig(blueprint),
    origins: originsOf(blueprint),
    chosen: options.optimizer === undefined ? [] : blueprint.chosen,
  };
}
