import type { Evaluator, Objective } from '@globalts/core';
import {
  assemble,
  haltValue,
  measureWithConstraints,
  steers,
  type Host,
} from '@globalts/core/runtime';
import type { JournalHandle } from '@globalts/journal';
import { takingArrays } from './definition';
import { fingerprintOf } from './identity';
import type { Options } from './options';
import type { Platform } from './platform';
import type { Preparation } from './prepare';
import { hasConstraints } from './with-penalty';

/** Where a run's evaluations happen. Without an evaluator that is inline. */
export interface Workplace {
  readonly evaluator?: Evaluator;
  readonly host?: Host;
}

export async function openWorkplace(
  preparation: Preparation,
  options: Options,
  journal: JournalHandle | undefined,
  platform: Platform,
): Promise<Workplace> {
  const { definition, domain, names, problem, blueprint, penalty, terms, threads, limits } =
    preparation;
  const { script, program } = definition;
  const { queue: url, signal, logger, onError, timeoutSeconds } = options;

  if (url !== undefined) {
    const fingerprint = await fingerprintOf(definition, platform);
    return { evaluator: await platform.joinQueue({ url, fingerprint, terms, signal, logger }) };
  }
  if (blueprint.slots.evaluator)
    return { evaluator: assemble(blueprint.slots.evaluator, 'Evaluator') };

  if (program) {
    const programs = await platform.startProgram(program, threads, timeoutSeconds, logger);
    if (!problem.feasibility || !hasConstraints(definition)) return { evaluator: programs };
    // The constraints are functions, which stay here.
    const objective = ((x) => programs.evaluate(x, problem.measure)) as Objective;
    const { workers, capacity } = programs;
    return {
      evaluator: {
        workers,
        capacity,
        evaluate: measureWithConstraints(
          objective,
          takingArrays(definition, names),
          problem.feasibility,
        ),
        close: () => programs.close?.(),
      },
    };
  }

  // Only on a thread of its own can an objective that never returns be ended.
  const count = threads ?? 1;
  const needsThread = count > 1 || (timeoutSeconds !== undefined && !hasConstraints(options));
  if (script === undefined || !needsThread) return {};

  const parallelism = options.parallelism ?? count;
  const { bounds, variables, start, dimension } = domain;
  // A penalty that steers needs the constraints' values, which only the coordinator sees.
  const recipe = {
    script,
    names,
    maximize: problem.maximize ?? false,
    penalty: steers(problem.feasibility?.penalty) ? undefined : penalty,
    journal,
    ...terms,
  };
  const worker = {
    recipe,
    space: { bounds, variables },
    start,
    dimension,
    parallelism,
    onError,
    timeoutSeconds,
    haltValue: haltValue({ parallelism, ...limits }),
  };
  const pool = await platform.startThreads(count, worker, logger);
  return { evaluator: pool, host: pool };
}
