import type { Evaluation } from '@globalts/core';
import {
  compareEvaluations,
  constraintsAt,
  DEFAULT_EQUALITY_TOLERANCE,
  Domain,
  explainStop,
  FAILED,
  isHuge,
  isPaid,
  namesOf,
  recordReader,
  tolerancesOf,
  warningsAbout,
  type JournalRecord,
  type RecordReader,
  type Summary,
} from '@globalts/core/runtime';
import type { Entry, Header } from '@globalts/journal';
import type { Evaluated, Failed, ReportData, Step } from './data';
import { repetition } from './repetition';
import { Reservoir } from './reservoir';

/** The most rows of each kind, and the bytes that they may take. Together they stay under 5 MB. */
const ROOM = {
  samples: { rows: 4000, bytes: 1.6e6 },
  minima: { rows: 1000, bytes: 1e6 },
  failedSamples: { rows: 1000, bytes: 4e5 },
  firstFailures: { rows: 100, bytes: 2e5 },
};
const BYTES_PER_NUMBER = 25;
const LONGEST_REASON = 1000;
/** Steps of the convergence curve whose evaluation numbers differ by less are merged. */
const FINEST_RATIO = 1.005;

/** How the run judged its answers. It is written after them. */
export type Judgement = Pick<Summary, 'equalityTolerances' | 'slacks' | 'shape'> & {
  /** For a point whose answer was taken back, the number of records before that. */
  readonly voided?: ReadonlyMap<string, number>;
};

/** Boils a journal down to what the page shows, one entry at a time. */
export class Digest {
  private evaluations = 0;
  private failures = 0;
  private records = 0;
  private readonly voided: Judgement['voided'];
  private best: (Evaluation & { key: string; evaluation: number }) | undefined;
  private summary: Summary | undefined;
  private isEnded = false;
  private readonly steps: Step[] = [];
  private readonly samples: Reservoir<Evaluated>;
  private readonly failedSamples: Reservoir<number[]>;
  private readonly firstFailures: Failed[] = [];
  private readonly tolerances: number | readonly number[];
  private readonly read: RecordReader;
  private readonly sign: number;

  constructor(
    private readonly header: Header,
    { equalityTolerances, slacks, shape, voided }: Judgement = {},
  ) {
    this.voided = voided;
    const {
      maximize = false,
      goal,
      limits = [],
      exported,
      inequalities,
      equalities,
    } = header.problem;
    const usual = Number(header.config.equalityTolerance ?? DEFAULT_EQUALITY_TOLERANCE);
    this.tolerances = equalityTolerances?.length ? equalityTolerances : usual;
    this.read = recordReader(
      { maximize, goal, limits, exported, shape, declared: { inequalities, equalities } },
      { tolerances: this.tolerances, slacks },
    );
    this.sign = maximize ? -1 : 1;
    this.samples = new Reservoir(this.roomFor('samples'));
    this.failedSamples = new Reservoir(this.roomFor('failedSamples'));
  }

  add(entry: Entry): void {
    if ('key' in entry) {
      this.isEnded = false;
      if (this.records++ >= (this.voided?.get(entry.key) ?? 0)) this.addRecord(entry);
    } else if ('minima' in entry) {
      this.isEnded = true;
      this.summary = entry;
    }
  }

  toData(title: string): ReportData {
    const { header, summary, best, evaluations, failures } = this;
    const { variables, maximize = false, limits = [] } = header.problem;
    const stopReason = this.isEnded ? summary?.stopReason : undefined;
    const minima = summary?.minima.filter(({ value }) => Number.isFinite(value)) ?? [];
    const onBounds = best
      ? new Domain({ ...header.problem, start: header.start }).onBounds(pointOf(best.key))
      : [];
    const tolerances = tolerancesOf(best?.equalities.length ?? 0, limits, this.tolerances);
    const constraints = best
      ? constraintsAt(best, { limits, tolerances, slacks: summary?.slacks, elsewhere: [] })
      : [];
    return {
      title,
      variables: namesOf(header.problem).map((name, i) => ({
        name,
        integer: variables?.[i].integer,
        log: variables?.[i].log,
        choices: variables?.[i].choices?.map(String),
        ...this.rangeOf(i),
      })),
      maximize,
      evaluations,
      failures,
      ending: stopReason && explainStop(stopReason),
      best: best && {
        evaluation: best.evaluation,
        x: pointOf(best.key),
        value: String(this.sign * best.objective),
        violation: best.violation,
      },
      warnings: warningsAbout({
        violation: best?.violation,
        constraints,
        onBounds,
        evaluations,
        failures,
      }),
      steps: this.steps,
      samples: this.samples.items,
      failedSamples: this.failedSamples.items,
      firstFailures: this.firstFailures,
      minima: minima.slice(0, this.roomFor('minima')),
      minimaFound: minima.length,
      ...repetition(header, summary?.options),
    };
  }

  /** A range without an end in sight is drawn as far as the better half of the samples reach. */
  private rangeOf(variable: number): { min: number; max: number } {
    const { problem, start } = this.header;
    const [min, max] = problem.bounds[variable];
    if (!start || !isHuge(min, max, start[variable])) return { min, max };
    const better = this.samples.items.toSorted((a, b) => this.sign * (a.value - b.value));
    const seen = [start, ...better.slice(0, (better.length + 1) >> 1).map(({ x }) => x)].map(
      (x) => x[variable],
    );
    return { min: Math.min(...seen), max: Math.max(...seen) };
  }

  private addRecord(record: JournalRecord): void {
    if (!isPaid(record.outcome)) return;
    const verdict = this.read(record.outcome);
    this.evaluations++;
    if (verdict.objective === FAILED) this.addFailure({ reason: verdict.reason, ...record });
    else this.addSuccess(record.key, verdict);
  }

  private addSuccess(key: string, verdict: Evaluation): void {
    const evaluation = this.evaluations;
    const isBest = !this.best || compareEvaluations(verdict, this.best) < 0;
    if (isBest) this.best = { ...verdict, key, evaluation };
    if (!Number.isFinite(verdict.objective)) return;
    const step = { evaluation, value: this.sign * verdict.objective, violation: verdict.violation };
    this.samples.offer(() => ({ ...step, x: pointOf(key) }));
    if (!isBest) return;
    if (evaluation < FINEST_RATIO * (this.steps.at(-2)?.evaluation ?? 0)) this.steps.pop();
    this.steps.push(step);
  }

  private addFailure({ key, outcome, reason }: JournalRecord): void {
    this.failures++;
    this.failedSamples.offer(() => pointOf(key));
    if (this.firstFailures.length >= this.roomFor('firstFailures')) return;
    const value = typeof outcome === 'number' ? outcome : outcome.value;
    const culprit = Number.isFinite(value)
      ? 'A constraint was not finite.'
      : value === undefined
        ? 'The goal, a residual or a constraint was not finite.'
        : `The value was ${value}.`;
    this.firstFailures.push({
      evaluation: this.evaluations,
      x: pointOf(key),
      reason: shortened(reason ?? culprit),
    });
  }

  private roomFor(kind: keyof typeof ROOM): number {
    const { rows, bytes } = ROOM[kind];
    const numbers = this.header.problem.bounds.length + 4;
    return Math.min(rows, Math.floor(bytes / (BYTES_PER_NUMBER * numbers)));
  }
}

const pointOf = (key: string) => JSON.parse(key) as number[];

/** The cause stands at the start of a message, and the telling part of stderr at its end. */
function shortened(text: string): string {
  const half = LONGEST_REASON / 2;
  return text.length > LONGEST_REASON ? `${text.slice(0, half)} … ${text.slice(-half)}` : text;
}
