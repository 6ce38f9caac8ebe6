import { InputError, type Answer } from '@globalts/core';
import {
  presentPoint,
  type AnyVariables,
  type PartialProblem,
  type Problem,
  type UserPoint,
} from '@globalts/core/runtime';
import { carryOut } from './carry-out';
import { checkOptions, type MinimizeOptions, type Options } from './options';
import type { Platform } from './platform';
import { prepare } from './prepare';
import { Trials, type TrialRecord } from './trials';
import type { PointOf, Result } from './types';

export interface Trial<X = number[]> {
  readonly id: number;
  readonly x: X;
}

/** A run whose evaluations happen elsewhere. */
export interface Study<X = number[]> {
  /**
   * The next point to evaluate, or nothing once the run is over. While the run needs the answers to
   * the open trials first, it waits for those. A reopened study first gives its open trials again.
   */
  ask(): Promise<Trial<X> | undefined>;
  /** @throws InputError if the id is unknown or answered, or the answer unsound. Nothing is changed then. */
  tell(id: number, answer: Answer): void;
  /** Ends the study, and resolves to the result so far. With a journal it can be opened again. */
  close(): Promise<Result<X>>;
}

export interface OpenStudy {
  <const V extends AnyVariables>(
    options: MinimizeOptions<NoInfer<PointOf<V>>> & { readonly variables: V },
  ): Promise<Study<PointOf<V>>>;
  (options: MinimizeOptions): Promise<Study>;
}

const NEEDS_AN_OBJECTIVE = ['threads', 'queue', 'timeoutSeconds'] as const;

export function createOpenStudy(platform: Platform): OpenStudy {
  return (async (options: unknown) => OpenedStudy.open({}, options, platform)) as OpenStudy;
}

export class OpenedStudy implements Study<UserPoint> {
  /** Set once the run has ended. */
  isOver = false;
  private isIdle = false;
  private changed: (() => void)[] = [];
  private readonly stop = new AbortController();
  private readonly ending: Promise<Result<UserPoint>>;
  /** Open trials of earlier sessions, which `ask` has yet to give again. */
  private carriedOver: TrialRecord[] = [];
  private readonly begun: Promise<void>;

  /** `stated` is what a problem file says. Its objective is never called. */
  static async open(
    stated: PartialProblem,
    given: unknown,
    platform: Platform,
  ): Promise<OpenedStudy> {
    const { journal } = checkOptions(given);
    const earlier = journal === undefined ? {} : await platform.recallOptions(journal);
    const chosen = Object.entries(given as object).filter(([, value]) => value !== undefined);
    const options = checkOptions({ ...earlier, ...Object.fromEntries(chosen) });
    const useless = NEEDS_AN_OBJECTIVE.find((name) => options[name] !== undefined);
    if (useless)
      throw new InputError(
        `${useless}: a study evaluates nothing itself, so this option has no use. For several open trials, give parallelism.`,
      );

    const { inequalities = [], equalities = [] } = stated.code ?? {};
    const source = {
      ...stated,
      script: undefined,
      program: undefined,
      code: { inequalities, equalities },
    };
    const preparation = await prepare(source, options, platform);
    const study = new OpenedStudy(
      preparation.problem,
      new Trials(preparation.problem),
      (terms, trials) => carryOut(preparation, { ...options, ...terms }, platform, trials),
    );
    await Promise.race([study.begun, study.ending]);
    return study;
  }

  private constructor(
    readonly problem: Problem,
    readonly trials: Trials,
    start: (terms: Pick<Options, 'stopSignal'>, trials: Trials) => Promise<Result<UserPoint>>,
  ) {
    const notify = () => this.changed.splice(0).forEach((wake) => wake());
    this.begun = new Promise((resolve) => {
      trials.onBegin = () => {
        this.carriedOver = trials.open;
        resolve();
      };
    });
    trials.onIdle = () => {
      this.isIdle = true;
      notify();
    };
    this.ending = start({ stopSignal: this.stop.signal }, trials);
    const end = () => {
      this.isOver = true;
      notify();
    };
    this.ending.then(end, end);
  }

  async ask(): Promise<Trial<UserPoint> | undefined> {
    await this.settle();
    while (!this.isOver) {
      this.carriedOver = this.carriedOver.filter(({ outcome }) => outcome === undefined);
      const trial = this.carriedOver.shift() ?? this.trials.handOut();
      if (trial) return this.present(trial);
      await this.change();
      await this.settle();
    }
    // A fault must not pass for the end of the run.
    if (!this.stop.signal.aborted) await this.ending;
    return undefined;
  }

  tell(id: number, answer: Answer): void {
    if (this.isOver || this.stop.signal.aborted) {
      this.trials.check(id, answer);
      throw new InputError(
        `The study has ended, so trial ${id} cannot be answered. With a journal, open it again and tell it then.`,
      );
    }
    if (this.trials.answer(id, answer)) this.isIdle = false;
  }

  async close(): Promise<Result<UserPoint>> {
    await this.settle();
    this.stop.abort();
    this.trials.leave();
    return this.ending;
  }

  /** Resolves when the run has taken in all that it has been told. */
  async settle(): Promise<void> {
    while (!this.isIdle && !this.isOver) await this.change();
  }

  present({ id, x }: TrialRecord): Trial<UserPoint> {
    return { id, x: presentPoint([...x], this.problem) };
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.changed.push(resolve));
  }
}
