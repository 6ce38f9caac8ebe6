import type { EvaluationTerms } from '@globalts/core';
import {
  countConstraints,
  originsOf,
  resolvedConfig,
  stoppingRulesOf,
  type Problem,
  type Program,
} from '@globalts/core/runtime';
import type { ProblemContext } from '@globalts/evaluators';
import type { ProblemIdentity, RunRequest } from '@globalts/journal';
import type { Options } from './options';
import type { Platform } from './platform';
import type { Preparation } from './prepare';

/** What tells one objective from another, wherever its files lie. */
async function identifyObjective(
  problem: Problem,
  platform: Platform,
): Promise<Omit<ProblemIdentity, 'bounds'>> {
  const { program, script, variables, outputs } = problem;
  const { outputFile, stdin, preceding, templates }: Partial<Program> = program ?? {};
  const { batch, objective, inequalities, equalities } = problem.code;
  const source =
    program ??
    (script === undefined
      ? [batch ?? objective, ...inequalities, ...equalities].join()
      : { script });
  return {
    kind: program ? 'command' : !objective ? 'study' : script === undefined ? 'function' : 'module',
    source: await platform.hashSource(source),
    command: program?.command,
    wiring: {
      outputs,
      outputFile,
      stdin,
      commands: preceding,
      templates: templates && Object.keys(templates),
    },
    variables,
    ...countConstraints(problem),
  };
}

/** What a coordinator and its remote workers must agree on. */
export async function fingerprintOf(problem: Problem, platform: Platform): Promise<string> {
  const { wiring = {}, ...identity } = await identifyObjective(problem, platform);
  const isWired = Object.values(wiring).some((field) => field !== undefined);
  return platform.hashSource(JSON.stringify(isWired ? { ...identity, wiring } : identity));
}

export function contextFor(
  problem: Problem,
  terms: EvaluationTerms,
  { signal, stopSignal, logger }: Partial<Pick<Options, 'signal' | 'stopSignal' | 'logger'>>,
  platform: Platform,
): ProblemContext {
  const fingerprint = () => fingerprintOf(problem, platform);
  const either =
    signal && stopSignal ? AbortSignal.any([signal, stopSignal]) : (signal ?? stopSignal);
  const warn = (sentence: string) => void logger?.warn(sentence);
  return { problem, script: problem.script, fingerprint, terms, signal: either, logger, warn };
}

export async function identifyRun(
  { problem, origin, blueprints: { optimizer }, cache }: Preparation,
  options: Options,
  platform: Platform,
): Promise<RunRequest> {
  const { bounds, start, starts, maximize, noisy, goal, limits, exported, requires } = problem;
  const { data, loss, likelihood, goals } = problem;
  return {
    seed: options.seed,
    parallelism: options.parallelism,
    ordered: options.ordered,
    cache,
    start,
    starts,
    problem: {
      ...(await identifyObjective({ ...problem, script: origin }, platform)),
      bounds,
      ...(maximize && { maximize }),
      ...(noisy && { noisy }),
      ...{ data, loss, likelihood },
      goal,
      goals,
      exported,
      ...(requires?.length && { requires }),
      ...(limits.length > 0 && { limits }),
    },
    config: resolvedConfig(optimizer),
    origins: originsOf(optimizer),
    stoppingRules: stoppingRulesOf(optimizer),
    chosen: options.optimizer === undefined ? [] : optimizer.chosen,
  };
}
