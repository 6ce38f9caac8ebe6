import {
  Front,
  hasObjectives,
  isFeasible,
  type ConstraintStatus,
  type Evaluation,
  type GoalEvaluation,
} from '@globalts/core';
import {
  absentIn,
  compareEvaluations,
  constraintsAt,
  DEFAULT_EQUALITY_TOLERANCE,
  Domain,
  FAILED,
  isPaid,
  recordReader,
  tolerancesOf,
  type JournalRecord,
  type RecordReader,
  type Summary,
} from '@globalts/core/runtime';
import type { Entry, Header } from '@globalts/journal';
import { ConstraintWatch, MOST_CONSTRAINTS } from './constraint-watch';
import { FailureGroups } from './failure-groups';
import { Reservoir } from './reservoir';
import { Spread } from './spread';
import { TimelineBuilder } from './timeline';

/** The most rows of each kind, and the bytes that they may take. With the rest, the page stays under 3 MB. */
const ROOM = {
  samples: { rows: 3000, bytes: 9e5 },
  minima: { rows: 1000, bytes: 3e5 },
  failedSamples: { rows: 1000, bytes: 1e5 },
  front: { rows: 1000, bytes: 6e5 },
  leaders: { rows: 100, bytes: 3e5 },
};
const BYTES_PER_NUMBER = 25;
const MOST_PLACES = 1500;
/** Steps of the convergence curve whose evaluation numbers differ by less are merged. */
const FINEST_RATIO = 1.01;

/** How the run judged its answers. It is written after them. */
export type Judgement = Pick<Summary, 'equalityTolerances' | 'slacks' | 'shape'> & {
  /** For a point whose answer was taken back, the number of records before that. */
  readonly voided?: ReadonlyMap<string, number>;
};

/** An evaluation with its number and its place in the user's coordinates. */
export type Numbered = Evaluation & { readonly evaluation: number; readonly x: number[] };

/** Boils a journal down to a bounded size, one entry at a time. */
export class Digest {
  evaluations = 0;
  failures = 0;
  best: Numbered | undefined;
  summary: Summary | undefined;
  isEnded = false;
  /** Each point that was the best so far, and the best of all in their order. */
  readonly steps: Numbered[] = [];
  readonly leaders: Numbered[] = [];
  readonly front = new Front<Numbered & GoalEvaluation>();
  readonly samples: Reservoir<Numbered>;
  readonly failedSamples: Reservoir<number[]>;
  readonly failureGroups = new FailureGroups();
  readonly spread = new Spread(MOST_PLACES);
  readonly timeline = new TimelineBuilder();
  readonly constraints = new ConstraintWatch((evaluation) => this.statusOf(evaluation));
  readonly domain: Domain;
  readonly sign: number;
  private records = 0;
  private readonly tolerances: number | readonly number[];
  private readonly read: RecordReader;

  constructor(
    readonly header: Header,
    private readonly judgement: Judgement = {},
  ) {
    const { equalityTolerances, slacks, shape } = judgement;
    const {
      maximize = false,
      goal,
      goals,
      limits = [],
      exported,
      data,
      loss,
      inequalities,
      equalities,
    } = header.problem;
    const usual = Number(header.config.equalityTolerance ?? DEFAULT_EQUALITY_TOLERANCE);
    this.tolerances = equalityTolerances?.length ? equalityTolerances : usual;
    this.read = recordReader(
      {
        maximize,
        goal,
        goals,
        limits,
        exported,
        data,
        loss,
        shape,
        declared: { inequalities, equalities },
      },
      { tolerances: this.tolerances, slacks },
    );
    this.sign = maximize ? -1 : 1;
    this.domain = new Domain({ ...header.problem, start: header.start });
    this.samples = new Reservoir(this.roomFor('samples'));
    this.failedSamples = new Reservoir(this.roomFor('failedSamples'));
  }

  add(entry: Entry): void {
    if ('key' in entry) {
      this.isEnded = false;
      if (this.records++ >= (this.judgement.voided?.get(entry.key) ?? 0)) this.addRecord(entry);
    } else if ('known' in entry) {
      // A known point is no evaluation of this run, but may be on its front.
      this.offerToFront({ ...this.read(entry.outcome), evaluation: 0, x: [...entry.known] });
    } else if ('minima' in entry) {
      this.isEnded = true;
      this.summary = entry;
    }
  }

  statusOf(evaluation: Evaluation): ConstraintStatus[] {
    const { limits = [] } = this.header.problem;
    const tolerances = tolerancesOf(evaluation.equalities.length, limits, this.tolerances);
    return constraintsAt(evaluation, {
      limits,
      tolerances,
      slacks: this.judgement.slacks,
      elsewhere: [],
    });
  }

  /** An absent variable becomes NaN, and so null on the page. */
  withGaps(x: readonly number[]): number[] {
    const absent = absentIn(x, this.header.problem.variables);
    return x.map((value, i) => (absent.has(i) ? NaN : value));
  }

  roomFor(kind: keyof typeof ROOM): number {
    const { rows, bytes } = ROOM[kind];
    const numbers = this.header.problem.bounds.length + 4 + MOST_CONSTRAINTS;
    return Math.min(rows, Math.floor(bytes / (BYTES_PER_NUMBER * numbers)));
  }

  private addRecord(record: JournalRecord): void {
    if (!isPaid(record.outcome)) return;
    const verdict = this.read(record.outcome);
    const x = JSON.parse(record.key) as number[];
    const hasFailed = verdict.objective === FAILED;
    this.evaluations++;
    if (record.time) this.timeline.add(record.time, hasFailed);
    if (!hasFailed) {
      this.addSuccess(x, verdict);
      return;
    }
    this.failures++;
    this.failedSamples.offer(() => x);
    this.failureGroups.add({ reason: verdict.reason, ...record }, this.evaluations);
  }

  private offerToFront(numbered: Numbered): void {
    if (hasObjectives(numbered) && isFeasible(numbered)) this.front.add(numbered);
  }

  private addSuccess(x: number[], verdict: Evaluation): void {
    const { evaluations: evaluation, steps, leaders } = this;
    const isBest = !this.best || compareEvaluations(verdict, this.best) < 0;
    if (isBest) this.best = { ...verdict, evaluation, x };
    if (!Number.isFinite(verdict.objective)) return;
    // Only the best point's residuals are shown, and they may be many.
    const light = () => ({ ...verdict, residuals: [], plainResiduals: undefined, evaluation, x });
    this.samples.offer(light);
    if (verdict.objectives) this.offerToFront(light());
    this.spread.offer(this.domain.scale(x), this.sign * verdict.objective);
    if (verdict.inequalities.length + verdict.equalities.length > 0) this.constraints.add(light());

    const place = leaders.findLastIndex((leader) => compareEvaluations(leader, verdict) <= 0) + 1;
    const room = this.roomFor('leaders');
    if (place < room) leaders.splice(place, 0, light());
    if (leaders.length > room) leaders.pop();
    if (!isBest) return;
    if (evaluation < FINEST_RATIO * (steps.at(-2)?.evaluation ?? 0)) steps.pop();
    steps.push(light());
  }
}
