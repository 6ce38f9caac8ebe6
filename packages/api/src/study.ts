import { InputError, RunError, type Answer } from '@globalts/core';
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
import { isOpen, Trials, type TrialRecord } from './trials';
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
  /**
   * @param used The settings that were really used, where they are not those of the trial.
   * @throws InputError if the id is unknown or answered, or the answer unsound. Nothing is changed then.
   */
  tell(id: number, answer: Answer, used?: Partial<X>): void;
  /** As `tell`, but it replaces the answer that the trial has. */
  correct(id: number, answer: Answer, used?: Partial<X>): void;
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
  private hasRunEnded = false;
  private isIdle = false;
  private isClosed = false;
  private changed: (() => void)[] = [];
  private stop = new AbortController();
  private ending: Promise<Result<UserPoint>>;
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
      // Where a program's numbers stand is of no use to a study, which is told them.
      outputs:
        stated.outputs &&
        Object.fromEntries(Object.entries(stated.outputs).filter(([, { formula }]) => formula)),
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
    private readonly start: (
      terms: Pick<Options, 'stopSignal'>,
      trials: Trials,
    ) => Promise<Result<UserPoint>>,
  ) {
    this.begun = new Promise((resolve) => {
      trials.onBegin = () => {
        trials.onBegin = () => undefined;
        this.carriedOver = trials.open;
        resolve();
      };
    });
    trials.onIdle = () => {
      this.isIdle = true;
      this.notify();
    };
    this.ending = this.run();
  }

  /** Whether the run has ended, and no trial is open whose answer would bring it back. */
  get isOver(): boolean {
    const { open, restartedAt } = this.trials;
    return this.hasRunEnded && (this.isClosed || !open.some(({ id }) => id <= restartedAt));
  }

  async ask(): Promise<Trial<UserPoint> | undefined> {
    await this.settle();
    while (!this.isOver) {
      this.carriedOver = this.carriedOver.filter(isOpen);
      const trial = this.carriedOver.shift() ?? this.trials.handOut();
      if (trial) return this.present(trial);
      await this.change();
      await this.settle();
    }
    // A fault must not pass for the end of the run.
    if (!this.isClosed) await this.ending;
    return undefined;
  }

  tell(id: number, answer: Answer, used?: object): void {
    this.take(id, answer, used, false);
  }

  correct(id: number, answer: Answer, used?: object): void {
    this.take(id, answer, used, true);
  }

  async close(): Promise<Result<UserPoint>> {
    await this.settle();
    this.isClosed = true;
    this.endRun();
    this.notify();
    return this.ending;
  }

  /** Resolves when the run has taken in all that it has been told. */
  async settle(): Promise<void> {
    while (!this.hasRunEnded && (!this.isIdle || this.trials.isOutdated)) await this.change();
  }

  present({ id, x }: TrialRecord): Trial<UserPoint> {
    return { id, x: presentPoint([...x], this.problem) };
  }

  private take(id: number, answer: Answer, used: unknown, isCorrection: boolean): void {
    const { trials } = this;
    const { trial, told } = trials.check(id, answer, used, isCorrection);
    if (this.isClosed)
      throw new InputError(
        `The study has ended, so trial ${id} cannot be answered. With a journal, open it again and tell it then.`,
      );
    if (trials.answer(trial, told)) this.isIdle = false;
    if (!trials.isOutdated) return;
    if (this.hasRunEnded) this.ending = this.run();
    // The answers that come in one go all reach the journal first.
    else queueMicrotask(() => this.endRun());
  }

  /** Runs the optimizer, and runs it anew for as long as it is outdated. */
  private run(): Promise<Result<UserPoint>> {
    const once = () => {
      [this.isIdle, this.hasRunEnded, this.stop] = [false, false, new AbortController()];
      return this.start({ stopSignal: this.stop.signal }, this.trials);
    };
    const ending = (async () => {
      for (;;) {
        const [end] = await Promise.allSettled([once()]);
        const isFault = end.status === 'rejected' && !(end.reason instanceof RunError);
        const wasCutShort = this.stop.signal.aborted && !this.isClosed;
        if ((this.trials.isOutdated || wasCutShort) && !isFault) continue;
        this.hasRunEnded = true;
        this.notify();
        if (end.status === 'rejected') throw end.reason;
        return end.value;
      }
    })();
    ending.catch(() => undefined);
    return ending;
  }

  private endRun(): void {
    this.stop.abort();
    this.trials.leave();
  }

  private notify(): void {
    for (const wake of this.changed.splice(0)) wake();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.changed.push(resolve));
  }
}
