import { InputError, type Measure, type Outcome } from '@globalts/core';
import {
  encodeOutcome,
  faultIn,
  GivenUp,
  isPaid,
  keyOf,
  quote,
  readerSetupOf,
  recordReader,
  shortList,
  toOutcome,
  type Problem,
  type RecordReader,
} from '@globalts/core/runtime';
import type { JournalFile } from '@globalts/journal';
import type { StudyEvaluator } from './carry-out';

export interface TrialRecord {
  readonly id: number;
  readonly x: readonly number[];
  outcome?: Outcome;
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
/** The reader words this fault for a run that has an objective. */
const FROM_OBJECTIVE = /^\w+: the objective returned no number named (".*?")\..*/s;

/** A failure may be told as one NaN, or as one for each output. */
function isFailure(outcome: Outcome): boolean {
  if (typeof outcome === 'number') return Number.isNaN(outcome);
  const { value = NaN, residuals, outputs = {} } = outcome;
  return !residuals && [value, ...Object.values(outputs)].every(Number.isNaN);
}

/** The points that a study's run wants, the ids that they were given, and the answers that have come. */
export class Trials implements StudyEvaluator {
  readonly workers = 1;
  readonly waitSeconds = WAIT_SECONDS;
  onBegin: () => void = () => undefined;
  onIdle: () => void = () => undefined;
  private readonly all = new Map<number, TrialRecord>();
  /** By point: trials of earlier sessions that the run has yet to ask for again. */
  private readonly unclaimed = new Map<string, TrialRecord[]>();
  private requests: Request[] = [];
  private file: JournalFile | undefined = undefined;
  private isOver = false;
  private readonly read: RecordReader;

  constructor(problem: Problem) {
    const declared = { inequalities: 0, equalities: 0 };
    this.read = recordReader({ ...readerSetupOf(problem), declared }, { tolerances: 0 });
  }

  /** Those that have been handed out and not answered. */
  get open(): TrialRecord[] {
    return [...this.all.values()].filter(({ outcome }) => outcome === undefined);
  }

  begin(file: JournalFile | undefined): void {
    this.file = file;
    const answered: TrialRecord[] = [];
    for (const entry of file?.contents.trials ?? []) {
      if ('trial' in entry) this.all.set(entry.trial, { id: entry.trial, x: entry.x });
      const trial = 'answer' in entry ? this.all.get(entry.answer) : undefined;
      if (trial && 'answer' in entry)
        answered.push(Object.assign(trial, { outcome: entry.outcome }));
    }
    // The first answers show the shape that all must have.
    for (const { outcome = NaN } of answered.slice(0, 100)) this.read(outcome);
    for (const trial of [...answered, ...this.open])
      this.unclaimed.set(keyOf(trial.x), [...(this.unclaimed.get(keyOf(trial.x)) ?? []), trial]);
    // An answer that the run has taken is among the journal's records, and is replayed from there.
    for (const { key, outcome } of file?.contents.records ?? []) {
      const trials = this.unclaimed.get(key);
      if (isPaid(outcome) && trials?.at(0)?.outcome !== undefined) trials.shift();
    }
    this.onBegin();
  }

  readonly evaluate: Measure = (x) => {
    if (this.isOver) throw new GivenUp();
    const trial = this.unclaimed.get(keyOf(x))?.shift();
    return (
      trial?.outcome ??
      new Promise((resolve, reject) => this.requests.push({ x, resolve, reject, trial }))
    );
  };

  /** Gives an id to the next point that has none. */
  handOut(): TrialRecord | undefined {
    const request = this.requests.find(({ trial }) => !trial);
    if (!request) return undefined;
    const trial = { id: this.all.size + 1, x: request.x };
    this.file?.write(`${JSON.stringify({ trial: trial.id, x: trial.x })}\n`);
    this.all.set(trial.id, trial);
    return (request.trial = trial);
  }

  /** Throws an InputError unless this is an open trial and a sound answer. It changes nothing. */
  check(id: unknown, answer: unknown): { trial: TrialRecord; outcome: Outcome } {
    const trial = this.all.get(id as number);
    if (!trial || trial.outcome !== undefined) {
      const ids = this.open.map((each) => String(each.id));
      const fault = trial
        ? `The trial ${trial.id} has been answered already, and that answer stands. To correct it, begin a new journal, with --known for this one and a second --known for a CSV file with the right row.`
        : `There is no trial with the id ${quote(id)}.`;
      throw new InputError(
        `${fault} ${ids.length > 0 ? `Open trials: ${shortList(ids)}.` : 'No trial is open.'}`,
      );
    }
    const outcome = toOutcome(answer);
    const reason = faultIn(outcome) ?? this.read(outcome).reason;
    if (reason !== undefined)
      throw new InputError(
        `The answer to trial ${trial.id} cannot be used, so the trial stays open: ${reason.replace(FROM_OBJECTIVE, 'it has no number named $1.')}`,
      );
    return { trial, outcome };
  }

  wasTold(id: number, answer: unknown): boolean {
    const { outcome } = this.all.get(id) ?? {};
    const textOf = (each: Outcome) => JSON.stringify(encodeOutcome(isFailure(each) ? NaN : each));
    return outcome !== undefined && textOf(outcome) === textOf(toOutcome(answer));
  }

  /** A row of a sheet, without the extra columns that the first answer lacked, and with NaN for those that it had. */
  fitted(answer: object | number, needed: readonly string[]): object | number {
    if (typeof answer === 'number') return answer;
    const cells = Object.entries(answer).filter(
      ([name, cell]) => needed.includes(name) || Array.isArray(cell),
    );
    if (cells.every(([, cell]) => Number.isNaN(cell))) return NaN;
    const first = [...this.all.values()].find(
      ({ outcome }) => outcome !== undefined && !Number.isNaN(outcome),
    )?.outcome;
    const extras = Object.keys(typeof first === 'object' ? (first.outputs ?? {}) : {}).filter(
      (name) => !needed.includes(name),
    );
    const kept = Object.entries(answer).filter(
      ([name, cell]) =>
        Array.isArray(cell) ||
        [...needed, ...extras].includes(name) ||
        (name === 'value' && typeof first === 'object' && 'value' in first),
    );
    return {
      ...Object.fromEntries(extras.map((name) => [name, NaN])),
      ...Object.fromEntries(kept),
    };
  }

  /** Returns whether the run was waiting for it. */
  answer(id: unknown, answer: unknown): boolean {
    const { trial, outcome } = this.check(id, answer);
    this.file?.write(`${JSON.stringify({ answer: trial.id, ...encodeOutcome(outcome) })}\n`);
    trial.outcome = outcome;
    const request = this.requests.find((each) => each.trial === trial);
    this.requests = this.requests.filter((each) => each !== request);
    request?.resolve(outcome);
    return request !== undefined;
  }

  /** The open trials stay open in the journal. */
  leave(): void {
    this.isOver = true;
    for (const { reject } of this.requests.splice(0)) reject(new GivenUp());
  }
}
