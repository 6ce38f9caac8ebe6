import { InputError, type Measure, type Outcome } from '@globalts/core';
import {
  encodeOutcome,
  GivenUp,
  isPaid,
  keyOf,
  quote,
  shortList,
  type KnownRecord,
  type Problem,
} from '@globalts/core/runtime';
import type { JournalFile } from '@globalts/journal';
import { answerLine } from '@globalts/journal/format';
import type { DeferredEvaluator } from './batching';
import { AnswerChecker, isFailure, type Told } from './told';

export interface TrialRecord {
  readonly id: number;
  readonly x: readonly number[];
  /** Every answer that it has had. The last counts. */
  readonly answers: Told[];
}

interface Request {
  readonly x: number[];
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: Error) => void;
  /** Absent until the point has been handed out. */
  trial?: TrialRecord;
}

/** How long a study waits for another process that is asking or telling. */
const WAIT_SECONDS = 60;

export const isOpen = ({ answers }: TrialRecord) => answers.length === 0;
const pointOf = ({ x, answers }: TrialRecord) => answers.at(-1)?.used ?? x;

/**
 * The points that a study's run wants, the ids that they were given, and the answers that have come.
 * An answer that the run did not ask for in that form makes it outdated: it must then begin anew.
 */
export class Trials implements DeferredEvaluator {
  readonly workers = 1;
  readonly waitSeconds = WAIT_SECONDS;
  onBegin: () => void = () => undefined;
  onIdle: () => void = () => undefined;
  isOutdated = false;
  /** How many trials had been handed out when the run last began anew. */
  restartedAt = 0;
  private readonly all = new Map<number, TrialRecord>();
  /** By point: trials that the run has yet to ask for again. */
  private readonly unclaimed = new Map<string, TrialRecord[]>();
  private requests: Request[] = [];
  private file: JournalFile | undefined = undefined;
  /** What was told while the journal was closed between two runs. */
  private unwritten = '';
  private isOver = false;
  private limits = { open: Infinity, total: Infinity };
  private readonly checker: AnswerChecker;

  constructor(problem: Problem) {
    this.checker = new AnswerChecker(problem);
  }

  /** Those that have been handed out and not answered. */
  get open(): TrialRecord[] {
    return [...this.all.values()].filter(isOpen);
  }

  get evaluations(): KnownRecord[] {
    return [...this.all.values()].flatMap((trial) =>
      trial.answers.slice(-1).map(({ outcome }) => ({ x: pointOf(trial), outcome })),
    );
  }

  get points(): (readonly number[])[] {
    return [...this.all.values()].flatMap(({ x, answers }) => answers.map(({ used }) => used ?? x));
  }

  get size(): number {
    return this.all.size;
  }

  /** The point of the trial that was run at these settings; or else they themselves. */
  askedFor(used: readonly number[]): readonly number[] {
    const isThere = ({ answers }: TrialRecord) =>
      answers.at(-1)?.used?.every((value, i) => value === used[i]);
    return [...this.all.values()].findLast(isThere)?.x ?? used;
  }

  async load(file: JournalFile | undefined): Promise<void> {
    if (!file) return;
    while (this.unwritten !== '') {
      const { unwritten } = this;
      await file.append(unwritten);
      this.unwritten = this.unwritten.slice(unwritten.length);
    }
    this.all.clear();
    this.restartedAt = file.header?.restartedAt ?? 0;
    for (const entry of file.contents.trials) {
      if ('trial' in entry) this.all.set(entry.trial, { id: entry.trial, x: entry.x, answers: [] });
      else this.all.get(entry.answer)?.answers.push(entry);
      if ('answer' in entry && entry.restarts) this.isOutdated = true;
    }
    for (const { x, outcome } of this.evaluations.slice(0, 100)) this.checker.learn(outcome, x);
  }

  begin(file: JournalFile | undefined, limits: Trials['limits']): void {
    [this.file, this.limits, this.isOver] = [file, limits, false];
    this.write('');
    this.unclaimed.clear();
    const answered = [...this.all.values()].filter(
      (trial) => !isOpen(trial) && trial.id > this.restartedAt,
    );
    for (const trial of [...answered, ...this.open])
      this.unclaimed.set(keyOf(trial.x), [...(this.unclaimed.get(keyOf(trial.x)) ?? []), trial]);
    // An answer that the run has taken is among the journal's records, and is replayed from there.
    for (const { key, outcome, job } of file?.contents.records ?? []) {
      const first = this.unclaimed.get(key)?.at(0);
      if (isPaid(outcome) && job >= 0 && first && !isOpen(first)) this.unclaimed.get(key)?.shift();
    }
    this.onBegin();
  }

  readonly evaluate: Measure = (x) => {
    if (this.isOver || this.isOutdated) throw new GivenUp();
    const trial = this.unclaimed.get(keyOf(x))?.shift();
    return (
      trial?.answers.at(-1)?.outcome ??
      new Promise((resolve, reject) => this.requests.push({ x, resolve, reject, trial }))
    );
  };

  /** Gives an id to the next point that has none. */
  handOut(): TrialRecord | undefined {
    const request = this.requests.find(({ trial }) => !trial);
    // The run does not count the open trials that it has inherited.
    const isFull =
      this.restartedAt > 0 &&
      (this.open.length >= this.limits.open || this.all.size >= this.limits.total);
    if (!request || isFull) return undefined;
    const trial = { id: this.all.size + 1, x: request.x, answers: [] };
    this.write(`${JSON.stringify({ trial: trial.id, x: trial.x })}\n`);
    this.all.set(trial.id, trial);
    return (request.trial = trial);
  }

  /** Throws an InputError unless the trial can take this answer. It changes nothing. */
  check(
    id: unknown,
    answer: unknown,
    settings: unknown,
    isCorrection: boolean,
  ): { trial: TrialRecord; told: Told } {
    const trial = this.all.get(id as number);
    if (!trial || (!isOpen(trial) && !isCorrection)) {
      const ids = this.open.map((each) => String(each.id));
      const fault = trial
        ? `The trial ${trial.id} has been answered already, and that answer stands. To replace it, add --correct, or in code call correct.`
        : `There is no trial with the id ${quote(id)}.`;
      throw new InputError(
        `${fault} ${ids.length > 0 ? `Open trials: ${shortList(ids)}.` : 'No trial is open.'}`,
      );
    }
    return {
      trial,
      told: this.checker.check(
        { ...trial, isOpen: isOpen(trial) },
        pointOf(trial),
        answer,
        settings,
      ),
    };
  }

  /** Whether this says nothing new about the trial. Outputs that only one of the two has do not count. */
  wasTold(id: number, answer: unknown, settings: unknown): boolean {
    const earlier = this.all.get(id)?.answers.at(-1);
    if (!earlier) return false;
    const { told } = this.check(id, answer, settings, true);
    const textOf = ({ outcome, used }: Told, other: Told) => {
      const {
        outputs = {},
        inequalities = [],
        equalities = [],
        ...rest
      } = encodeOutcome(isFailure(outcome) ? NaN : outcome);
      const shared = Object.keys(encodeOutcome(other.outcome).outputs ?? {}).filter(
        (name) => name in outputs,
      );
      return JSON.stringify([
        used,
        rest,
        inequalities,
        equalities,
        shared.sort().map((name) => outputs[name]),
      ]);
    };
    return textOf(earlier, told) === textOf(told, earlier);
  }

  /** Returns whether the run was waiting for it. */
  answer(trial: TrialRecord, told: Told): boolean {
    const restarts =
      !isOpen(trial) ||
      told.used !== undefined ||
      trial.id <= this.restartedAt ||
      this.isOver ||
      this.isOutdated;
    this.write(answerLine({ answer: trial.id, ...told, restarts }));
    trial.answers.push(told);
    this.isOutdated ||= restarts;
    const request = restarts ? undefined : this.requests.find((each) => each.trial === trial);
    this.requests = this.requests.filter((each) => each !== request);
    request?.resolve(told.outcome);
    return request !== undefined;
  }

  /** The run ends. The open trials stay open in the journal. */
  leave(): void {
    [this.isOver, this.file] = [true, undefined];
    for (const { reject } of this.requests.splice(0)) reject(new GivenUp());
  }

  private write(text: string): void {
    const all = this.unwritten + text;
    this.unwritten = this.file ? '' : all;
    this.file?.write(all);
  }
}
