import { blueprintOf, historySizeOf } from '../assembly/assemble';
import { portableConfig } from '../assembly/blueprint';
import {
  hasConstraints,
  isEvaluation,
  isFeasible,
  isFit,
  toEvaluation,
  type Evaluation,
  type Reading,
} from '../evaluation/evaluation';
import type { Gate } from '../evaluation/gate';
import { RecentEvaluations } from '../evaluation/history';
import type { KnownPoints } from '../evaluation/known';
import type { OutcomeReader } from '../evaluation/reader';
import type { Shape } from '../evaluation/shape';
import { NOISE_WARNING } from '../explain';
import { distance, unitBox, type Box, type Point, type Sample } from '../geometry/point';
import type { Grid, History, LocalOptimizer, Run, SearchTask, Units } from '../interfaces';
import type { Domain } from '../problem/domain';
import { countConstraints } from '../problem/problem';
import { namesOf, presentPoint } from '../problem/variables';
import { Random } from '../random';
import type { StopReason } from '../result';
import { Pacer } from '../scheduling/event-loop';
import { GeneratorJob, type JobSite } from '../scheduling/job';
import { JobRecorder } from '../scheduling/job-recorder';
import type { JobRunner } from '../scheduling/job-runner';
import {
  checkPoints,
  planEvaluation,
  planSearch,
  type SearchEnd,
  type SearchOrder,
} from '../scheduling/plans';
import type { Scheduler } from '../scheduling/scheduler';
import type { Totals } from '../scheduling/totals';
import { driveSearch } from './driven-search';
import type { Minima } from './minima';
import { givesTwoValues } from './noise-check';
import type { Resumption } from './resumption';
import type { RunSetup } from './setup';
import type { Shards } from './shards';

/** The book's limit on one search, which is half of its budget for a run. */
const DEFAULT_ALLOWANCE_PER_VARIABLE = 10_000;
const NEAR_REGION = 1e-3;

interface Parts {
  readonly domain: Domain;
  readonly reader: OutcomeReader;
  readonly totals: Totals;
  readonly scheduler: Scheduler;
  readonly gate: Gate;
  readonly minima: Minima;
  readonly shards: Shards;
  readonly known: KnownPoints | undefined;
  readonly resumption: Resumption | undefined;
  /** Those under which a resumed run went on before. */
  readonly earlierBudgets: readonly number[];
}

/**
 * The run as a global optimizer sees it: it turns requests into jobs, and their ends into records.
 * The members of `Run` are bound, so that they work in a derived run too.
 */
export class Coordinator implements Run {
  readonly dimension: number;
  readonly box: Box;
  readonly integerAxes: readonly number[];
  readonly grid: Grid;
  readonly units: Units;
  readonly names: readonly string[];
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

  /** Searches that were begun. */
  localSearches = 0;
  readonly additions = { fields: {}, warnings: [] as string[], freeAxes: [] as number[] };
  private readonly conclusions: ((best: Evaluation | undefined) => void)[] = [];
  private readonly site: JobSite;
  private readonly declaresConstraints: boolean;
  /** An object, since a derived run must not get a field of its own. */
  private readonly learnt: { isFit?: boolean } = {};
  private noiseCheck: Promise<void> | undefined = undefined;
  private searchesAskedFor = 0;
  private jobs = 0;
  private rejudged = 0;

  constructor(
    private readonly setup: RunSetup,
    private readonly parts: Parts,
  ) {
    const { problem, parallelism } = setup;
    const { domain, gate } = parts;
    this.dimension = domain.dimension;
    this.box = unitBox(this.dimension);
    this.integerAxes = domain.integerAxes;
    this.grid = domain.grid;
    this.units = domain.units;
    this.names = namesOf(problem);
    this.noisy = problem.noisy ?? false;
    this.random = new Random(setup.seed);
    this.parallelism = parallelism;
    this.target = setup.target;
    this.ordered = setup.ordered;
    this.maximize = problem.maximize;
    this.equalityTolerance = setup.terms.equalityTolerance;
    this.hasFixedPenalty = setup.penalty.supervise === undefined;
    this.site = { gate, pacer: new Pacer(), parallelism };
    const { inequalities, equalities } = countConstraints(problem);
    this.declaresConstraints =
      inequalities + equalities > 0 || (problem.limits.length > 0 && !problem.exported);
  }

  get evaluations(): number {
    return this.parts.scheduler.evaluations;
  }

  get budget(): number | undefined {
    return this.parts.scheduler.plannedBudget ?? this.setup.maxEvaluations;
  }

  get isConstrained(): boolean | undefined {
    const { exists, record } = this.parts.totals.committedBest;
    if (this.declaresConstraints) return true;
    return exists ? record !== undefined && hasConstraints(record) : undefined;
  }

  get isFit(): boolean {
    const { record } = this.parts.totals.committedBest;
    return record !== undefined && (this.learnt.isFit ??= isFit(record));
  }

  get best(): Evaluation | undefined {
    return this.parts.totals.committedBest.evaluation;
  }

  get goalCount(): number {
    return this.parts.reader.goals?.length ?? 1;
  }

  get front(): Run['front'] {
    return this.parts.totals.front?.members ?? [];
  }

  get history(): History {
    const { history } = this.parts.totals;
    if (history) return history;
    throw new TypeError('run.history is kept only for a module with a property historySize.');
  }

  readonly evaluate: Run['evaluate'] = async (points, { together = false, priority } = {}) => {
    checkPoints(points, 'run.evaluate');
    const chunks = Math.min(points.length, priority === undefined ? this.parallelism : Infinity);
    if (together || chunks <= 1) return this.evaluateChunk(points, priority);
    const edge = (chunk: number) => Math.floor((chunk * points.length) / chunks);
    const parts = Array.from({ length: chunks }, (_, chunk) =>
      this.evaluateChunk(points.slice(edge(chunk), edge(chunk + 1)), priority, chunks),
    );
    return (await Promise.all(parts)).flat();
  };

  readonly search: Run['search'] = (optimizer, task) => {
    const { scheduler, domain } = this.parts;
    const { inner } = task;
    const order = this.orderFor(inner ? [inner, optimizer] : [optimizer], task);
    const plan = () => planSearch(optimizer, inner, order, domain, this.setup.forDiscrete);
    if (task.evaluate) {
      this.localSearches++;
      return driveSearch(plan(), task.evaluate);
    }
    const recorder = this.openRecorder();
    const open = () => {
      this.localSearches++;
      const remote = this.remote();
      const [outerConfig, innerConfig] = remote ? [optimizer, inner].map(configOf) : [];
      if (remote && outerConfig && (innerConfig ?? !inner)) {
        const search = { optimizer: outerConfig, inner: innerConfig, order };
        return remote.runner.search(search, remote.shape, recorder);
      }
      return new GeneratorJob(plan(), recorder, this.site);
    };
    return new Promise((resolve) => {
      const deliver = (end: SearchEnd) => {
        const evaluation = end.evaluation ?? recorder.best.evaluation;
        this.checkSignsOfNoise();
        resolve({ ...end, evaluation, evaluations: recorder.charged });
      };
      scheduler.submit({ recorder, open, wanted: 1, deliver });
    });
  };

  readonly addMinimum: Run['addMinimum'] = ({ point, value }, radius, label) => {
    const { minima, domain } = this.parts;
    if (this.goalCount > 1) return false;
    const used = domain.repair?.apply(point) ?? point;
    // Far outside the requirements, a search may have come to rest on a fold of the repair.
    const doubt = distance(used, point, 'max') > NEAR_REGION ? 'unconfirmed' : undefined;
    return (
      value < Infinity && minima.add({ point: domain.snap(used), value }, radius, label ?? doubt)
    );
  };

  /** A resumed run keeps a reserve wherever an earlier budget made it, or it would leave its journal there. */
  readonly reserve: Run['reserve'] = (size, work) => {
    const { earlierBudgets, scheduler } = this.parts;
    for (const budget of earlierBudgets.concat(this.setup.maxEvaluations ?? []))
      scheduler.reserves.add(
        budget,
        () => size(budget),
        async () => work(budget),
      );
  };

  readonly scaleConstraints: Run['scaleConstraints'] = (scales, earlier) => {
    const { reader, totals, scheduler } = this.parts;
    if (scales !== totals.scales) totals.scales = structuredClone(scales);
    return earlier.map((old) => {
      // A module may hold a weighted copy of it.
      const original = old.objectives && totals.history?.at(old.point);
      const evaluation = reader.judge(original ?? old, totals.scales);
      totals.history?.replace(evaluation);
      if (!isFeasible(evaluation)) return evaluation;
      const kept = { ...evaluation, point: evaluation.point.slice() };
      totals.offerToFront(kept);
      const step = this.rejudged++;
      for (const best of [totals.best, totals.committedBest])
        best.offer(kept.point, kept, -1, step);
      if (evaluation.objective <= (this.target ?? -Infinity) && !this.noisy)
        scheduler.stop('target');
      return evaluation;
    });
  };

  readonly judge: Run['judge'] = (evaluation) =>
    this.parts.reader.judge(evaluation, this.parts.totals.scales);

  readonly nominate: Run['nominate'] = () => undefined;

  readonly recommend: Run['recommend'] = (mean, standardError) => {
    if (!this.noisy) throw new TypeError('run.recommend is only for a run with noisy: true.');
    this.parts.totals.estimate = { ...this.judge(mean), standardError };
  };

  readonly onEnd: Run['onEnd'] = (conclude) => void this.conclusions.push(conclude);

  readonly remember: Run['remember'] = (key, compute) =>
    this.parts.resumption ? this.parts.resumption.remember(key, compute) : compute();

  readonly openShard: Run['openShard'] = (optimizer, setup) =>
    this.parts.shards.open(optimizer, setup);

  readonly locate: Run['locate'] = (point) =>
    presentPoint(this.parts.domain.locate(point), this.setup.problem);

  readonly addToResult: Run['addToResult'] = ({ warnings = [], freeAxes = [], ...fields }) => {
    this.additions.freeAxes.push(...freeAxes);
    Object.assign(this.additions.fields, fields);
    this.additions.warnings.push(...warnings);
  };

  readonly log: Run['log'] = (message) => void this.setup.logger?.debug(message);

  /** Evaluates the user's points, and then hands the run to the optimizer. */
  async optimize(): Promise<StopReason> {
    const { optimizer } = this.setup;
    const { domain, known } = this.parts;
    const { scaledStart, scaledStarts, dimension } = domain;
    this.keepHistory(Math.max(optimizer.historySize ?? 0, this.goalCount - 1));
    if (known && dimension > 0) {
      const points = known.shown.map((x) => domain.pin(x));
      this.known = await this.evaluate(points, { together: true });
      this.start = this.known.find(({ value }) => value < Infinity);
      if (this.noisy) known.forget();
    }
    if (scaledStart && dimension > 0)
      [this.start, ...this.starts] = await this.evaluate([scaledStart, ...scaledStarts]);
    const reason = await optimizer.optimize(this);
    await this.noiseCheck;
    return typeof reason === 'string' ? reason : 'converged';
  }

  conclude(): void {
    const { best: live, committedBest, uncommitted, scales } = this.parts.totals;
    for (const late of uncommitted) this.scaleConstraints(scales, [...late.values()]);
    // Work that was still under way has been judged by the scales of its own time.
    const settle = () => {
      if (live.record) this.scaleConstraints(this.parts.totals.scales, [live.record]);
      live.offerTo(committedBest);
    };
    for (const conclude of this.conclusions) {
      settle();
      const { best } = this;
      conclude(best && isFeasible(best) ? best : undefined);
    }
    settle();
  }

  /** Steep and stepped functions show such signs too, so they only lead to a test. */
  private checkSignsOfNoise(): void {
    const { noiseSigns, committedBest } = this.parts.totals;
    if (this.noisy || this.goalCount > 1 || this.noiseCheck || !noiseSigns.hasPairs) return;
    const best = committedBest.sample;
    if (!best || !noiseSigns.showNoise(best.objective)) return;
    this.noiseCheck = givesTwoValues(this, best, this.setup.cache).then((isNoisy) => {
      if (isNoisy) this.additions.warnings.push(NOISE_WARNING);
    });
  }

  private keepHistory(size: number): void {
    if (size > 0) (this.parts.totals.history ??= new RecentEvaluations()).growTo(size);
  }

  /** Where whole jobs should travel at the moment. They stay here with the stages that a worker lacks. */
  private remote(): { runner: JobRunner; shape: Shape } | undefined {
    const { jobRunner: runner, cache, onError, repair, problem } = this.setup;
    const {
      reader: { shape },
      known,
      resumption,
    } = this.parts;
    const mayTravel =
      !cache &&
      !known &&
      !repair &&
      !problem.loss &&
      !problem.goals &&
      onError === 'stop' &&
      resumption?.replay.isExhausted !== false;
    return shape && mayTravel && runner?.accepts(shape) ? { runner, shape } : undefined;
  }

  private openRecorder(): JobRecorder {
    return new JobRecorder(this.parts.totals, this.jobs++, this.parts.totals.scales);
  }

  private orderFor(optimizers: readonly LocalOptimizer[], task: SearchTask): SearchOrder {
    const { start, box, allowance = Infinity, hints = {}, stopNear, rescore } = task;
    const ownLimit = optimizers
      .map((optimizer) => blueprintOf(optimizer)?.shared.maxFunctionEvaluations)
      .find((limit) => typeof limit === 'number');
    const limit = Math.min(allowance, ownLimit ?? DEFAULT_ALLOWANCE_PER_VARIABLE * this.dimension);
    const historySize = Math.max(...optimizers.map(historySizeOf));
    this.keepHistory(historySize);
    const history = historySize > 0 ? this.history.nearest(start.point, historySize) : [];
    return {
      start: isEvaluation(start) ? bareEvaluation(start) : bareSample(start),
      subBox: box,
      allowance: Math.max(0, Math.floor(limit)),
      hints,
      stopNear: stopNear && { radius: stopNear.radius, minima: stopNear.minima.map(bareSample) },
      history: rescore ? history.map(rescore) : history,
      seed: this.setup.seed,
      stream: ++this.searchesAskedFor,
    };
  }

  private evaluateChunk(
    points: readonly Point[],
    priority: number | undefined,
    batch = 1,
  ): Promise<Evaluation[]> {
    const recorder = this.openRecorder();
    const open = () => {
      const remote = points.length > 0 && this.remote();
      return remote
        ? remote.runner.evaluate(points, remote.shape, recorder)
        : new GeneratorJob(planEvaluation(points), recorder, this.site);
    };
    return new Promise((resolve) => {
      const deliver = (readings: Reading[]) => {
        this.checkSignsOfNoise();
        resolve(points.map((point, i) => toEvaluation(readings[i], point)));
      };
      const wanted = Math.max(points.length, 1);
      this.parts.scheduler.submit({ recorder, open, wanted, priority, batch, deliver });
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
  const bare = { point, value, objective, violation, inequalities, equalities, residuals, outputs };
  return evaluation.objectives ? { ...bare, objectives: evaluation.objectives } : bare;
}
