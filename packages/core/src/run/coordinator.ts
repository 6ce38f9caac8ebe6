import { blueprintOf, historySizeOf } from '../assembly/assemble';
import { portableConfig } from '../assembly/blueprint';
import {
  isEvaluation,
  isFeasible,
  isFit,
  hasConstraints,
  toEvaluation,
  type Evaluation,
  type Reading,
} from '../evaluation/evaluation';
import { RecentEvaluations } from '../evaluation/history';
import type { OutcomeReader } from '../evaluation/reader';
import type { Shape } from '../evaluation/shape';
import { unitBox, type Box, type Point, type Sample } from '../geometry/point';
import type {
  ConstraintScales,
  Grid,
  History,
  LocalOptimizer,
  Run,
  SearchTask,
} from '../interfaces';
import type { Domain } from '../problem/domain';
import { countConstraints, type Problem } from '../problem/problem';
import { presentPoint } from '../problem/variables';
import { Random } from '../random';
import type { Logger } from '../result';
import { GeneratorJob, type JobSite } from '../scheduling/job';
import { JobRecorder } from '../scheduling/job-recorder';
import type { JobRunner } from '../scheduling/job-runner';
import { checkPoints, planEvaluation, planSearch } from '../scheduling/plans';
import type { SearchEnd, SearchOrder } from '../scheduling/plans';
import type { Scheduler } from '../scheduling/scheduler';
import type { Totals } from '../scheduling/totals';
import { driveSearch } from './driven-search';
import type { Minima } from './minima';

/** The book's limit on one search, which is half of its budget for a run. */
const DEFAULT_ALLOWANCE_PER_VARIABLE = 10_000;

export interface CoordinatorSetup extends Pick<
  Run,
  'budget' | 'target' | 'ordered' | 'noisy' | 'remember' | 'equalityTolerance' | 'hasFixedPenalty'
> {
  readonly seed: number;
  /** The budgets under which a resumed run went on before, and then its own. */
  readonly budgets: readonly number[];
  readonly problem: Problem;
  readonly domain: Domain;
  readonly reader: OutcomeReader;
  readonly scales: ConstraintScales;
  readonly totals: Totals;
  readonly scheduler: Scheduler;
  readonly site: JobSite<JobRecorder>;
  /** Where whole jobs should travel at the moment, if anywhere. */
  readonly remote: () => { runner: JobRunner; shape: Shape } | undefined;
  readonly minima: Minima;
  readonly logger: Logger | undefined;
}

/**
 * The run as a global optimizer sees it: it turns requests into jobs, and their ends into records.
 * The members of `Run` are bound, so that a module can derive its own with `Object.create(run)`.
 */
export class Coordinator implements Run {
  readonly dimension: number;
  readonly box: Box;
  readonly integerAxes: readonly number[];
  readonly grid: Grid;
  readonly noisy: boolean;
  readonly random: Random;
  readonly parallelism: number;
  readonly target: number | undefined;
  readonly ordered: boolean;
  readonly maximize: boolean;
  readonly equalityTolerance: number;
  readonly hasFixedPenalty: boolean;
  start: Evaluation | undefined = undefined;
  starts: readonly Evaluation[] = [];
  known: readonly Evaluation[] = [];

  scales: ConstraintScales;
  /** Searches that were begun. */
  localSearches = 0;
  readonly additions = { fields: {}, warnings: [] as string[] };
  private readonly conclusions: ((best: Evaluation | undefined) => void)[] = [];
  private readonly declaresConstraints: boolean;
  /** An object, since a derived run must not get a field of its own. */
  private readonly learnt: { isFit?: boolean } = {};
  private searchesAskedFor = 0;
  private jobs = 0;
  private rejudged = 0;

  constructor(private readonly setup: CoordinatorSetup) {
    const { problem, domain } = setup;
    this.dimension = domain.dimension;
    this.box = unitBox(this.dimension);
    this.integerAxes = domain.integerAxes;
    this.grid = domain.grid;
    this.noisy = setup.noisy;
    this.random = new Random(setup.seed);
    this.parallelism = setup.site.parallelism;
    this.target = setup.target;
    this.ordered = setup.ordered;
    this.maximize = problem.maximize;
    this.equalityTolerance = setup.equalityTolerance;
    this.hasFixedPenalty = setup.hasFixedPenalty;
    this.scales = setup.scales;
    const { inequalities, equalities } = countConstraints(problem);
    this.declaresConstraints =
      inequalities + equalities > 0 || (problem.limits.length > 0 && !problem.exported);
  }

  get evaluations(): number {
    return this.setup.scheduler.evaluations;
  }

  get budget(): number | undefined {
    const { budget, scheduler } = this.setup;
    return scheduler.plannedBudget ?? budget;
  }

  get isConstrained(): boolean | undefined {
    const { exists, record } = this.setup.totals.committedBest;
    if (this.declaresConstraints) return true;
    return exists ? record !== undefined && hasConstraints(record) : undefined;
  }

  get isFit(): boolean {
    const { record } = this.setup.totals.committedBest;
    return record !== undefined && (this.learnt.isFit ??= isFit(record));
  }

  get best(): Evaluation | undefined {
    return this.setup.totals.committedBest.evaluation;
  }

  get history(): History {
    const { history } = this.setup.totals;
    if (history) return history;
    throw new TypeError('run.history is kept only for a module with a property historySize.');
  }

  keepHistory(size: number): void {
    if (size > 0) (this.setup.totals.history ??= new RecentEvaluations()).growTo(size);
  }

  readonly evaluate: Run['evaluate'] = async (points, { together = false } = {}) => {
    checkPoints(points, 'run.evaluate');
    const chunks = Math.min(points.length, this.parallelism);
    if (together || chunks <= 1) return this.evaluateChunk(points);
    const edge = (chunk: number) => Math.floor((chunk * points.length) / chunks);
    const parts = Array.from({ length: chunks }, (_, chunk) =>
      this.evaluateChunk(points.slice(edge(chunk), edge(chunk + 1))),
    );
    return (await Promise.all(parts)).flat();
  };

  readonly search: Run['search'] = (optimizer, task) => {
    const { scheduler, site, domain } = this.setup;
    const { inner } = task;
    const order = this.orderFor(inner ? [inner, optimizer] : [optimizer], task);
    if (task.evaluate) {
      this.localSearches++;
      return driveSearch(planSearch(optimizer, inner, order, domain), task.evaluate);
    }
    const recorder = this.openRecorder();
    const open = () => {
      this.localSearches++;
      const remote = this.setup.remote();
      const [outerConfig, innerConfig] = remote ? [optimizer, inner].map(configOf) : [];
      if (remote && outerConfig && (innerConfig ?? !inner)) {
        const search = { optimizer: outerConfig, inner: innerConfig, order };
        return remote.runner.search(search, remote.shape, recorder);
      }
      return new GeneratorJob(planSearch(optimizer, inner, order, domain), recorder, site);
    };
    return new Promise((resolve) => {
      const deliver = (end: SearchEnd) => {
        const evaluation = end.evaluation ?? recorder.best.evaluation;
        resolve({ ...end, evaluation, evaluations: recorder.charged });
      };
      scheduler.submit({ recorder, open, wanted: 1, deliver });
    });
  };

  readonly addMinimum: Run['addMinimum'] = ({ point, value }, radius, label) => {
    const { minima, domain } = this.setup;
    return value < Infinity && minima.add({ point: domain.snap(point), value }, radius, label);
  };

  /** A resumed run keeps a reserve wherever an earlier budget made it, or it would leave its journal there. */
  readonly reserve: Run['reserve'] = (size, work) => {
    const { budgets, scheduler } = this.setup;
    for (const budget of budgets)
      scheduler.reserves.add(
        budget,
        () => size(budget),
        async () => work(budget),
      );
  };

  readonly scaleConstraints: Run['scaleConstraints'] = (scales, earlier) => {
    const { reader, totals, scheduler, target = -Infinity } = this.setup;
    if (scales !== this.scales) this.scales = structuredClone(scales);
    return earlier.map((old) => {
      const evaluation = reader.judge(old, this.scales);
      totals.history?.replace(evaluation);
      if (!isFeasible(evaluation)) return evaluation;
      const kept = { ...evaluation, point: evaluation.point.slice() };
      const step = this.rejudged++;
      for (const best of [totals.best, totals.committedBest])
        best.offer(kept.point, kept, -1, step);
      if (evaluation.objective <= target && !this.noisy) scheduler.stop('target');
      return evaluation;
    });
  };

  readonly judge: Run['judge'] = (evaluation) => this.setup.reader.judge(evaluation, this.scales);

  readonly nominate: Run['nominate'] = () => undefined;

  readonly recommend: Run['recommend'] = (mean, standardError) => {
    if (!this.noisy) throw new TypeError('run.recommend is only for a run with noisy: true.');
    this.setup.totals.estimate = { ...this.judge(mean), standardError };
  };

  readonly onEnd: Run['onEnd'] = (conclude) => void this.conclusions.push(conclude);

  readonly remember: Run['remember'] = (key, compute) => this.setup.remember(key, compute);

  readonly locate: Run['locate'] = (point) =>
    presentPoint(this.setup.domain.locate(point), this.setup.problem);

  readonly addToResult: Run['addToResult'] = ({ warnings = [], ...fields }) => {
    Object.assign(this.additions.fields, fields);
    this.additions.warnings.push(...warnings);
  };

  readonly log: Run['log'] = (message) => void this.setup.logger?.debug(message);

  conclude(): void {
    const { best: live, committedBest } = this.setup.totals;
    // Work that was still under way has been judged by the scales of its own time.
    const settle = () => {
      if (live.record) this.scaleConstraints(this.scales, [live.record]);
      live.offerTo(committedBest);
    };
    for (const conclude of this.conclusions) {
      settle();
      const { best } = this;
      conclude(best && isFeasible(best) ? best : undefined);
    }
    settle();
  }

  private openRecorder(): JobRecorder {
    return new JobRecorder(this.setup.totals, this.jobs++, this.scales);
  }

  private orderFor(optimizers: readonly LocalOptimizer[], task: SearchTask): SearchOrder {
    const { start, box, allowance = Infinity, hints = {}, stopNear } = task;
    const ownLimit = optimizers
      .map((optimizer) => blueprintOf(optimizer)?.shared.maxFunctionEvaluations)
      .find((limit) => typeof limit === 'number');
    const limit = Math.min(allowance, ownLimit ?? DEFAULT_ALLOWANCE_PER_VARIABLE * this.dimension);
    const historySize = Math.max(...optimizers.map(historySizeOf));
    this.keepHistory(historySize);
    return {
      start: isEvaluation(start) ? bareEvaluation(start) : bareSample(start),
      subBox: box,
      allowance: Math.max(0, Math.floor(limit)),
      hints,
      stopNear: stopNear && { radius: stopNear.radius, minima: stopNear.minima.map(bareSample) },
      history: historySize > 0 ? this.history.nearest(start.point, historySize) : [],
      seed: this.setup.seed,
      stream: ++this.searchesAskedFor,
    };
  }

  private evaluateChunk(points: readonly Point[]): Promise<Evaluation[]> {
    const { scheduler, site } = this.setup;
    const recorder = this.openRecorder();
    const open = () => {
      const remote = this.setup.remote();
      return remote
        ? remote.runner.evaluate(points, remote.shape, recorder)
        : new GeneratorJob(planEvaluation(points), recorder, site);
    };
    return new Promise((resolve) => {
      const deliver = (readings: Reading[]) =>
        resolve(points.map((point, i) => toEvaluation(readings[i], point)));
      scheduler.submit({ recorder, open, wanted: points.length, deliver });
    });
  }
}

function configOf(module: object | undefined) {
  const blueprint = module && blueprintOf(module);
  return blueprint && portableConfig(blueprint);
}

// An optimizer may have added fields to a sample that cannot travel to another thread.
const bareSample = ({ point, value }: Sample): Sample => ({ point, value });

function bareEvaluation(evaluation: Evaluation): Evaluation {
  const { point, value, objective, violation, inequalities, equalities, residuals, outputs } =
    evaluation;
  return { point, value, objective, violation, inequalities, equalities, residuals, outputs };
}
