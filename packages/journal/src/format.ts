// The journal's lines. docs/reference/journal-format.md describes them; a change here needs a new version.
import type { Bounds, Minimum, Outcome } from '@globalts/core';
import {
  decodeOutcome,
  encodeOutcome,
  toJson,
  type Commit,
  type FitTerms,
  type JournalRecord,
  type KnownRecord,
  type Memo,
  type NamedLimit,
  type Problem,
  type Revision,
  type GoalTerms,
  type Summary,
  type VariableKind,
} from '@globalts/core/runtime';

const FORMAT = 'globalts-journal';
export const VERSION = 3;
/** Each version only added fields, so the lines of all are read in the same way. */
export const READABLE_VERSIONS = [1, 2, 3];

/** What tells one problem from another. */
export interface ProblemIdentity extends FitTerms, GoalTerms {
  readonly kind: 'function' | 'module' | 'command' | 'study';
  /** A hash of the objective's source. */
  readonly source: string;
  readonly command?: readonly string[];
  /** Whatever else decides the numbers that a point gives. Absent before version 3. */
  readonly wiring?: Readonly<Record<string, unknown>>;
  readonly requires?: readonly string[];
  readonly bounds: Bounds;
  readonly variables?: readonly VariableKind[];
  readonly maximize?: true;
  readonly noisy?: true;
  readonly limits?: readonly NamedLimit[];
  readonly exported?: Problem['exported'];
  /** Those that were known before the first answer. */
  readonly inequalities: number;
  readonly equalities: number;
}

/** What decides the course of a run, apart from its limits. */
export interface RunIdentity {
  readonly problem: ProblemIdentity;
  /** With every default spelled out. */
  readonly config: Readonly<Record<string, unknown>>;
  /** The path or package of each module in `config` that is not built in. */
  readonly origins?: Readonly<Record<string, string>>;
  /** The dotted paths of the entries in `config` that the user chose. */
  readonly chosen: readonly string[];
  readonly start?: readonly number[];
  readonly starts?: Problem['starts'];
  readonly ordered: boolean;
  readonly cache: boolean;
}

export interface Header extends RunIdentity {
  readonly seed: number;
  readonly parallelism: number;
  /** How many trials a study had handed out when its optimizer last began anew. */
  readonly restartedAt?: number;
}

/** How every journal begins, in any version. */
export const SIGNATURE = `{"format":"${FORMAT}",`;

export function headerLine(header: Header): string {
  const fields = Object.assign({ format: FORMAT, version: VERSION }, header, {
    version: VERSION,
    stoppingRules: undefined,
  });
  return `${toJson(fields)}\n`;
}

export function recordLine({ key, outcome, job, step, reason, time }: JournalRecord): string {
  const when = time ? `,"time":[${time.join()}]` : '';
  const why = reason === undefined ? '' : `,"reason":${JSON.stringify(reason)}`;
  // Nearly every outcome is an ordinary number, which is quicker to write by itself.
  const isOrdinary = typeof outcome === 'number' && outcome !== 0 && Number.isFinite(outcome);
  const fields = isOrdinary
    ? `"value":${outcome}`
    : JSON.stringify(encodeOutcome(outcome)).slice(1, -1);
  return `{"x":${key},${fields},"job":${job},"step":${step}${when}${why}}\n`;
}

export function knownLine({ x, outcome }: KnownRecord): string {
  return `${JSON.stringify({ known: x, ...encodeOutcome(outcome) })}\n`;
}

export function commitLine({ job, isDone }: Commit): string {
  return `{"commit":${job},"done":${isDone}}\n`;
}

export function parseObject(line: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null
      ? (value as Record<string, unknown>)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Withdraws the earlier points that broke down, so that they can be tried again. */
export const RETRY = { retry: true } as const;

/** A point that a study has handed out, and what it was told about that. */
export interface TrialEntry {
  readonly trial: number;
  readonly x: readonly number[];
}

export interface AnswerEntry {
  readonly answer: number;
  readonly outcome: Outcome;
  /** The settings, if they were not those of the trial. */
  readonly used?: readonly number[];
  /** The optimizer has yet to begin anew with it. */
  readonly restarts?: boolean;
}

export function answerLine({ answer, outcome, used, restarts }: AnswerEntry): string {
  return `${JSON.stringify({ answer, ...encodeOutcome(outcome), used, ...(restarts && { restarts }) })}\n`;
}

/** An evaluation that the user brought along. */
export interface KnownEntry {
  readonly known: readonly number[];
  readonly outcome: Outcome;
}

export type Entry =
  | KnownEntry
  | JournalRecord
  | Commit
  | Summary
  | Revision
  | Memo
  | TrialEntry
  | AnswerEntry
  | typeof RETRY;

/** Nothing if the line is torn or damaged. */
export function parseEntry(line: string, variables?: number): Entry | undefined {
  const fields = parseObject(line);
  if (!fields) return undefined;
  const { x, job, step, reason, time, commit, done } = fields;
  if (typeof commit === 'number' && typeof done === 'boolean') return { job: commit, isDone: done };
  if (fields.retry === true) return RETRY;

  const isPoint = (list: unknown) =>
    Array.isArray(list) &&
    list.length === (variables ?? list.length) &&
    list.every(Number.isFinite);
  const { lost, withdrawn, memo, data, trial, answer, known } = fields;
  const isList = (list: unknown): list is number[][] => Array.isArray(list) && list.every(isPoint);
  if (isList(lost)) return { lost };
  if (isList(withdrawn)) return { withdrawn };
  if (typeof memo === 'string') return { memo, data };
  if (typeof trial === 'number' && isPoint(x)) return { trial, x: x as number[] };
  if (Array.isArray(fields.minima)) {
    const isSound = fields.minima.every((minimum: Partial<Minimum> | null) => isPoint(minimum?.x));
    return isSound ? (fields as unknown as Summary) : undefined;
  }

  const outcome = decodeOutcome(fields);
  if (typeof answer === 'number' && outcome !== undefined) {
    const { used, restarts } = fields;
    return {
      answer,
      outcome,
      ...(isPoint(used) && { used: used as number[] }),
      ...(restarts === true && { restarts }),
    };
  }
  if (isPoint(known) && outcome !== undefined) return { known: known as number[], outcome };
  if (!isPoint(x) || outcome === undefined || typeof job !== 'number' || typeof step !== 'number')
    return undefined;
  const isTimed = Array.isArray(time) && time.length === 2 && time.every(Number.isFinite);
  const record = {
    key: JSON.stringify(x),
    outcome,
    job,
    step,
    ...(isTimed && { time: time as number[] }),
  };
  return typeof reason === 'string' ? { ...record, reason } : record;
}

export function isHeader(
  fields: Record<string, unknown>,
): fields is Record<string, unknown> & Header {
  const { problem, config, chosen, seed, parallelism } = fields as Partial<Header>;
  return (
    Array.isArray(problem?.bounds) &&
    typeof config === 'object' &&
    Array.isArray(chosen) &&
    Number.isSafeInteger(seed) &&
    Number.isSafeInteger(parallelism) &&
    Number(parallelism) >= 1
  );
}
