import { InputError, type Evaluator, type Logger, type Outcome } from '@globalts/core';
import { DEFAULT_EQUALITY_TOLERANCE, quote } from '@globalts/core/runtime';
import { loadDefinition } from './definition';
import { fingerprintOf } from './identity';
import type { Platform, Terms } from './platform';

/** A problem loaded from this machine's disk, ready to evaluate the points of remote runs. */
export interface Station {
  readonly fingerprint: string;
  /** How many points it evaluates at once. */
  readonly workers: number;
  /**
   * Never blocks the event loop. Rejects with a FailedPoint or an EvaluatorError as any evaluator
   * does, and otherwise with what the objective threw.
   */
  evaluate(x: number[], terms: Terms): Promise<Outcome>;
  close(): Promise<void>;
}

const USUAL_TERMS: Terms = {
  sparesObjective: false,
  equalityTolerance: DEFAULT_EQUALITY_TOLERANCE,
  timeoutSeconds: undefined,
};

export async function openStation(
  path: string,
  workers: number,
  logger: Logger | undefined,
  platform: Platform,
): Promise<Station> {
  const definition = await loadDefinition({ module: path }, {}, platform);
  const { script, program } = definition;

  function start(terms: Terms): Promise<Evaluator> {
    if (program) return platform.startProgram(program, workers, terms.timeoutSeconds, logger);
    if (script === undefined) throw new InputError(`${quote(path)} holds no objective.`);
    const recipe = {
      script,
      names: definition.space?.variables?.map(({ name }) => name),
      maximize: false,
      penalty: undefined,
      journal: undefined,
      ...terms,
    };
    // Only single points reach these threads, so they need no box.
    const worker = {
      recipe,
      space: { bounds: [] },
      start: undefined,
      dimension: 0,
      parallelism: workers,
      haltValue: NaN,
      onError: 'stop' as const,
      timeoutSeconds: terms.timeoutSeconds,
    };
    return platform.startThreads(workers, worker, logger);
  }

  // Runs that share this worker seldom differ in their terms.
  const evaluators = new Map<string, Promise<Evaluator>>();
  function evaluatorFor({
    sparesObjective,
    equalityTolerance,
    timeoutSeconds,
  }: Terms): Promise<Evaluator> {
    const terms = { sparesObjective, equalityTolerance, timeoutSeconds };
    const key = JSON.stringify(terms);
    const evaluator = evaluators.get(key) ?? start(terms);
    evaluators.set(key, evaluator);
    return evaluator;
  }
  await evaluatorFor(USUAL_TERMS);

  return {
    fingerprint: await fingerprintOf(definition, platform),
    workers,
    evaluate: async (x, terms) =>
      (await evaluatorFor(terms)).evaluate(x, definition.objective as () => number),
    async close() {
      await Promise.allSettled(
        [...evaluators.values()].map(async (evaluator) => (await evaluator).close?.()),
      );
    },
  };
}
