import type { Candidate, RawCandidate } from '@globalts/annealing';
import { InputError, type EvaluationTerms, type Penalty } from '@globalts/core';
import {
  assemble,
  checkOutputs,
  describePoint,
  Domain,
  inlineConfig,
  quote,
  readPoint,
  readSpace,
  Requirements,
  resolveConfig,
  type Blueprint,
  type ConfigSource,
  type PartialProblem,
  type Problem,
  type runParameters,
} from '@globalts/core/runtime';
import { repairFor } from '@globalts/region';
import type { z } from 'zod';
import { DEFAULT_OPTIMIZER, DEFAULT_PENALTY } from './built-ins';
import { chooseEvaluator, programIn } from './evaluator-choice';
import { readFitTerms } from './fit-terms';
import { checkGoals } from './goal-terms';
import { isPath } from './known';
import type { Options } from './options';
import type { Platform } from './platform';
import { completeProblem } from './problem';

/** Everything about a run that is settled and checked before anything is started. */
export interface Preparation {
  readonly problem: Problem;
  /** The file of the objective, also where the options add constraints to it. */
  readonly origin: string | undefined;
  readonly blueprints: Readonly<Record<'optimizer' | 'penalty' | 'evaluator', Blueprint>>;
  readonly penalty: Penalty;
  readonly terms: EvaluationTerms;
  /** The target is for the value that is minimised. */
  readonly limits: Pick<Options, 'maxEvaluations' | 'maxSeconds' | 'target'>;
  readonly cache: boolean;
  readonly repair: ReturnType<typeof repairFor>;
  readonly candidates: readonly Candidate[] | undefined;
}

/** The book counts a run as a success this near to the known minimum. */
const KNOWN_OPTIMUM_TOLERANCE = 1e-8;

export async function prepare(
  stated: PartialProblem,
  options: Options,
  platform: Platform,
): Promise<Preparation> {
  const { catalog } = platform;
  const config = await readOptimizer(options, platform);
  const optimizer = await resolveConfig(config, 'GlobalOptimizer', catalog, DEFAULT_OPTIMIZER);
  const configured = optimizer.shared as z.output<typeof runParameters>;
  const completed = completeProblem(
    stated,
    {
      ...readSpace(config.bounds, undefined),
      program: programIn(optimizer.slots.evaluator, stated.program, config.folder),
    },
    options,
  );
  const whole = { ...completed, ...(await readFitTerms(stated, options, platform)) };
  checkOutputs(whole);
  const problem = whole.program ? await platform.withFormats(whole) : whole;
  requireStartsAllowed(problem);

  const threads = options.threads ?? configured.threadCount;
  const blueprints = {
    optimizer,
    penalty:
      optimizer.slots.penalty ??
      (await resolveConfig(inlineConfig(DEFAULT_PENALTY, 'penalty'), 'Penalty', catalog)),
    evaluator: await chooseEvaluator(
      optimizer.slots.evaluator,
      problem,
      { ...options, threads },
      catalog,
    ),
  };
  const penalty = problem.code.penalty ?? assemble(blueprints.penalty, 'Penalty');
  const domain = new Domain(problem);
  const knownFiles = [options.known].flat().filter(isPath).map(String);
  if (options.journal !== undefined && knownFiles.includes(String(options.journal)))
    throw new InputError(
      'known and journal name the same file. A journal is resumed by itself; with known, name a new one.',
    );

  const { equalityTolerance, knownGlobalOptimumValue: known } = configured;
  const mayRepeatPoints =
    problem.program !== undefined ||
    domain.integerAxes.length > 0 ||
    domain.grid.conditions !== undefined;
  if (problem.noisy && options.cache)
    throw new InputError(
      'noisy and cache are both true, but a cache would freeze the first value of each point. Leave cache out.',
    );
  if (problem.noisy && options.stallEvaluations !== undefined)
    throw new InputError(
      'noisy and stallEvaluations do not go together: under noise a new lowest value is mostly luck. Give maxEvaluations instead.',
    );
  checkGoals(problem, options.target ?? known);
  const sign = problem.maximize ? -1 : 1;
  const nearKnown = known === undefined ? undefined : sign * known + KNOWN_OPTIMUM_TOLERANCE;
  return {
    problem,
    origin: stated.script,
    blueprints,
    penalty,
    terms: {
      sparesObjective: penalty.sparesObjective === true,
      equalityTolerance,
      timeoutSeconds: options.timeoutSeconds,
    },
    limits: {
      maxEvaluations: options.maxEvaluations ?? configured.maxNumberOfFunctionEvaluations,
      maxSeconds: options.maxSeconds ?? configured.maxRuntimeInSeconds,
      target: options.target === undefined ? nearKnown : sign * options.target,
    },
    cache: options.cache ?? (mayRepeatPoints && !problem.noisy),
    repair: repairFor(problem),
    candidates: options.candidates?.map((given, i) =>
      readCandidate(given, domain, `candidates[${i}]`),
    ),
  };
}

function requireStartsAllowed(problem: Problem): void {
  const requirements = new Requirements(problem);
  for (const x of [...(problem.start ? [problem.start] : []), ...(problem.starts ?? [])]) {
    const broken = requirements.brokenAt(x);
    if (broken !== undefined)
      throw new InputError(
        `start: the point ${describePoint(x, problem)} breaks the requirement ${quote(broken)}.`,
      );
  }
}

/** A string is the path of a config if it ends like one, and otherwise names a module. */
async function readOptimizer(
  { optimizer = DEFAULT_OPTIMIZER }: Options,
  platform: Platform,
): Promise<ConfigSource> {
  const isConfigPath = typeof optimizer === 'string' && /\.(xml|jsonc?|nml)$/i.test(optimizer);
  return isConfigPath ? platform.readConfig(optimizer) : inlineConfig(optimizer, 'optimizer');
}

function readCandidate(
  given: Partial<RawCandidate<unknown>> | null,
  domain: Domain,
  place: string,
): Candidate {
  const [point, lower, upper] = (['x', 'lower', 'upper'] as const).map((field) =>
    domain.scale(readPoint(given?.[field], domain, `${place}.${field}`)),
  );
  return { point, box: { lower, upper } };
}
