// The options `threads` and `queue`, and a problem that is a command, are short for evaluators.
import { InputError, type ConfigTree } from '@globalts/core';
import {
  checkProgram,
  commandsOf,
  inlineConfig,
  resolveConfig,
  type Blueprint,
  type Catalog,
  type Problem,
  type Program,
} from '@globalts/core/runtime';
import type { Options } from './options';
import { hasFunctions } from './problem';

/** An evaluator, and those in its slots. */
function evaluatorsIn(blueprint: Blueprint | undefined): Blueprint[] {
  if (blueprint?.role !== 'Evaluator') return [];
  return [blueprint, ...Object.values(blueprint.slots).flatMap(evaluatorsIn)];
}

export function findBuiltIn(blueprint: Blueprint | undefined, name: string): Blueprint | undefined {
  return evaluatorsIn(blueprint).find(({ specifier }) => specifier === name);
}

/** The problem's program, with what the evaluator Program says about it. */
export function programIn(
  evaluator: Blueprint | undefined,
  stated: Program | undefined,
  folder = '.',
): Program | undefined {
  const { command, persistent } = findBuiltIn(evaluator, 'Program')?.parameters ?? {};
  if (command === undefined && !stated) return undefined;
  const words = typeof command === 'string' ? command.trim().split(/\s+/) : command;
  if (!words && persistent === undefined) return stated;
  const fields = {
    ...stated,
    ...(words || !stated
      ? { command: words }
      : { command: undefined, commands: commandsOf(stated) }),
    persistent: persistent ?? stated?.persistent,
  };
  return checkProgram(fields, words ? folder : (stated?.folder ?? folder), 'The evaluator Program');
}

/** Throws unless the problem can be evaluated there. */
export async function chooseEvaluator(
  named: Blueprint | undefined,
  problem: Problem,
  options: Options,
  catalog: Catalog,
): Promise<Blueprint> {
  const config = named ? overridden(named, options) : shorthand(problem, options);
  if (config && config.module !== 'Inline' && !catalog.builtIn(config.module as string)) {
    throw new InputError(
      `The evaluator ${config.module as string} needs Node. In a browser, pass functions, classes and config trees.`,
    );
  }
  const evaluator =
    config || !named
      ? await resolveConfig(inlineConfig(config, 'evaluator'), 'Evaluator', catalog)
      : named;
  checkPlacement(evaluator, problem, options);
  return evaluator;
}

function shorthand({ script, program }: Problem, options: Options): ConfigTree {
  const { queue, threads = 1, timeoutSeconds } = options;
  if (queue !== undefined) return { module: 'Queue', url: queue };
  if (program) return { module: 'Program', workers: options.threads };
  // Only on a thread of its own can an objective that never returns be ended.
  const needsThread = threads > 1 || (timeoutSeconds !== undefined && script !== undefined);
  return needsThread ? { module: 'Threads', workers: threads } : { module: 'Inline' };
}

/** An option overrides its counterpart in a config. Nothing if the config stands as it is. */
function overridden(evaluator: Blueprint, { queue, threads }: Options): ConfigTree | undefined {
  const { specifier, given } = evaluator;
  const inner = findBuiltIn(evaluator, 'Threads') ?? findBuiltIn(evaluator, 'Program');
  if (queue === undefined && inner?.parameters.workers === threads) return undefined;
  if (specifier === 'Queue' && queue !== undefined) return { module: specifier, url: queue };
  if (
    queue === undefined &&
    threads !== undefined &&
    (specifier === 'Threads' || specifier === 'Program')
  )
    return { ...given, module: specifier, workers: threads };
  if (queue === undefined && (threads ?? 1) === 1) return undefined;
  const place = queue === undefined ? `on ${threads ?? 1} threads` : 'on a queue';
  throw new InputError(
    `The config names an evaluator, so the run cannot also be ${place}; choose one.`,
  );
}

function checkPlacement(
  evaluator: Blueprint,
  { script, program }: Problem,
  options: Options,
): void {
  const [threads, queue] = ['Threads', 'Queue'].map((name) => findBuiltIn(evaluator, name));
  if (program && !queue && !findBuiltIn(evaluator, 'Program')) {
    throw new InputError(
      `The config names an evaluator, so the run cannot also be of an external program, unless that evaluator is Program or has it in a slot.`,
    );
  }
  const canTravel = script !== undefined || (program && !hasFunctions(options));
  if ((threads ?? queue) && !canTravel) {
    throw new InputError(
      `A function cannot be sent to a worker, so on ${queue ? 'a queue' : 'threads'} the ${hasFunctions(options) ? 'objective and the constraints' : 'objective'} must come from a file: ` +
        `export default { objective, inequalities, equalities } from it, and call minimize({ module: './problem.ts' }, options).`,
    );
  }
}
