import { blueprintOf } from '../assembly/assemble';
import { portableConfig } from '../assembly/blueprint';
import { distance, unitBox, type Box, type Point, type Sample } from '../geometry/point';
import type { Candidate, LocalOptimizer, Run, SearchResult, SearchTask } from '../interfaces';
import { quote } from '../messages';
import { Random } from '../random';
import type { Logger } from '../result';
import { steers } from '../steering';
import type { Domain } from './domain';
import type { Feasibility } from './feasibility';
import { Steward, type Observer } from './steward';
import type { Host } from './host';
import { GeneratorJob, type JobSite } from './job';
import { JobAccount, type Ledger } from './ledger';
import type { Minima } from './minima';
import { planEvaluation, planSearch, type SearchEnd } from './plans';
import type { Scheduler } from './scheduler';

/** The book's limit on one search, which is half of its budget for a run. */
const DEFAULT_ALLOWANCE_PER_VARIABLE = 10_000;

/** How far from a search's end the feasible point may lie that stands for it, in a box that is 2 wide. */
const WITNESS_REACH = 1e-3;

export interface CoordinatorSetup {
  readonly seed: number;
  readonly budget: number | undefined;
  readonly target: number | undefined;
  readonly ordered: boolean;
  readonly candidates: readonly Candidate[] | undefined;
  readonly domain: Domain;
  readonly feasibility: Feasibility | undefined;
  readonly equalities: number;
  readonly ledger: Ledger;
  readonly scheduler: Scheduler;
  readonly site: JobSite<JobAccount>;
  /** The host, whenever whole jobs should travel to it. */
  readonly host: () => Host | undefined;
  readonly minima: Minima;
  readonly logger: Logger | undefined;
}

/** The run as a global optimizer sees it: it turns requests into jobs, and their ends into samples. */
export class Coordinator implements Run {
  readonly dimension: number;
  readonly box: Box;
  readonly integerAxes: readonly number[];
  readonly random: Random;
  readonly parallelism: number;
  readonly budget: number | undefined;
  readonly target: number | undefined;
  readonly ordered: boolean;
  readonly candidates: readonly Candidate[] | undefined;
  start: Sample | undefined = undefined;
  /** Searches that were begun. */
  localSearches = 0;
  readonly newCandidates: (Sample & Candidate)[] = [];
  private readonly conclusions: ((best: Sample | undefined) => void)[] = [];
  readonly steward: Steward | undefined;
  /** With constraints, the feasible evaluation that stands for a sample among the minima. */
  private readonly witnesses: WeakMap<Point, Sample> | undefined;
  private readonly steeredEnds = new WeakSet<Point>();
  private searchesAskedFor = 0;
  private jobs = 0;

  constructor(private readonly setup: CoordinatorSetup) {
    this.dimension = setup.ledger.dimension;
    this.box = unitBox(this.dimension);
    this.integerAxes = setup.domain.integerAxes;
    this.random = new Random(setup.seed);
    this.parallelism = setup.site.parallelism;
    this.budget = setup.budget;
    this.target = setup.target;
    this.ordered = setup.ordered;
    this.candidates = setup.candidates;
    const { feasibility } = setup;
    this.witnesses = feasibility && new WeakMap();
    this.steward =
      feasibility && steers(feasibility.penalty)
        ? new Steward(this, feasibility, feasibility.penalty, setup.equalities)
        : undefined;
  }

  get evaluations(): number {
    return this.setup.scheduler.evaluations;
  }

  async evaluate(points: readonly Point[], { together = false } = {}): Promise<Sample[]> {
    if (!Array.isArray(points) || typeof points[0] === 'number') {
      throw new TypeError(`run.evaluate takes an array of points, but was given ${quote(points)}.`);
    }
    const chunks = Math.min(points.length, this.parallelism);
    if (together || chunks <= 1) return this.evaluateChunk(points);
    const edge = (chunk: number) => Math.floor((chunk * points.length) / chunks);
    const parts = Array.from({ length: chunks }, (_, chunk) =>
      this.evaluateChunk(points.slice(edge(chunk), edge(chunk + 1))),
    );
    return (await Promise.all(parts)).flat();
  }

  observe(points: readonly Point[], observer: Observer): Promise<Sample[]> {
    return this.evaluateChunk(points, observer);
  }

  acquit({ point, value }: Sample, ticket: number): void {
    const { ledger, scheduler, target = -Infinity } = this.setup;
    ledger.best.offer(point, value, 0, 0, ticket);
    if (value <= target) scheduler.stop('target');
  }

  search(
    optimizer: LocalOptimizer,
    { start, box, allowance = Infinity, hints = {}, stopNear }: SearchTask,
  ): Promise<SearchResult> {
    const { scheduler, site, seed, domain } = this.setup;
    const blueprint = blueprintOf(optimizer);
    const ownLimit = blueprint?.shared.maxFunctionEvaluations as number | undefined;
    const order = {
      start: { point: start.point, value: start.value },
      subBox: box,
      allowance: Math.max(
        0,
        Math.floor(
          Math.min(allowance, ownLimit ?? DEFAULT_ALLOWANCE_PER_VARIABLE * this.dimension),
        ),
      ),
      hints,
      stopNear: stopNear && {
        radius: stopNear.radius,
        minima: stopNear.minima.map(({ point, value }) => ({ point, value })),
      },
      seed,
      stream: ++this.searchesAskedFor,
    };
    const account = this.openAccount();
    const open = () => {
      this.localSearches++;
      const host = this.setup.host();
      const config = host && blueprint && portableConfig(blueprint);
      if (config) return host.search(config, order, account);
      // A part of the box need not hold a feasible point to steer to.
      const steered = box ? undefined : this.steward?.steered(optimizer);
      const plan = planSearch(steered?.optimizer ?? optimizer, order, domain);
      return new GeneratorJob(
        steered ? { ...plan, observer: steered.observer } : plan,
        account,
        site,
      );
    };
    return new Promise((resolve) => {
      const deliver = (end: SearchEnd) => {
        if (this.steward && !box && end.converged) {
          this.steeredEnds.add(end.point);
          this.witnesses?.set(end.point, end);
          if (!account.best.reaches(end.value)) this.acquit(end, account.job);
        } else {
          this.findWitness(end, start, account);
        }
        this.steward?.note(end);
        const { point, value, converged, reported } = end;
        resolve({ point, value, converged, reported, evaluations: account.charged });
      };
      scheduler.submit({ account, open, wanted: 1, deliver });
    });
  }

  addMinimum(minimum: Sample, radius?: number, label?: string): boolean {
    const { minima, domain } = this.setup;
    const { steward } = this;
    if (!(minimum.value < Infinity)) return false;
    // On the kinks of a penalty any search may come to rest, so only a steered one is believed.
    if (
      steward &&
      this.dimension > 0 &&
      label === undefined &&
      !this.steeredEnds.has(minimum.point)
    ) {
      const isNew = !minima.hasNear(minimum, radius);
      if (isNew) steward.settle(minimum, radius);
      return isNew;
    }
    const listed = this.witnesses ? this.witnesses.get(minimum.point) : minimum;
    if (!listed) return false;
    return minima.add({ point: domain.snap(listed.point), value: listed.value }, radius, label);
  }

  addCandidate(candidate: Sample & Candidate): void {
    this.newCandidates.push(candidate);
  }

  onEnd(conclude: (best: Sample | undefined) => void): void {
    this.conclusions.push(conclude);
  }

  conclude(): void {
    this.steward?.calibrate();
    const { point, value, infeasibility } = this.setup.ledger.best;
    const best = infeasibility === 0 ? { point, value } : undefined;
    if (best) this.witnesses?.set(point, best);
    for (const conclude of this.conclusions) conclude(best);
  }

  log(message: string): void {
    this.setup.logger?.debug(message);
  }

  private openAccount(): JobAccount {
    return new JobAccount(this.setup.ledger, this.jobs++);
  }

  private evaluateChunk(points: readonly Point[], observer?: Observer): Promise<Sample[]> {
    const { scheduler, host, site } = this.setup;
    const { witnesses } = this;
    const account = this.openAccount();
    if (witnesses) account.feasibleValues = new Set();
    const open = () =>
      host()?.evaluatePoints(points, account) ??
      new GeneratorJob({ ...planEvaluation(points), observer }, account, site);
    return new Promise((resolve) => {
      const deliver = (values: number[]) => {
        const samples = points.map((point, i) => ({ point, value: values[i] }));
        for (const sample of witnesses ? samples : []) {
          this.steward?.note(sample);
          if (account.feasibleValues?.has(sample.value)) witnesses?.set(sample.point, sample);
        }
        resolve(samples);
      };
      scheduler.submit({ account, open, wanted: points.length, deliver });
    });
  }

  /** A search on a penalty may end just outside the feasible set; a feasible point next to it counts. */
  private findWitness(end: SearchEnd, start: Sample, { best }: JobAccount): void {
    const { witnesses } = this;
    if (!witnesses) return;
    const atStart = witnesses.get(start.point);
    const isBetter = best.reaches(atStart?.value ?? Infinity);
    const witness = isBetter ? { point: best.point, value: best.value } : atStart;
    if (witness && distance(witness.point, end.point, 'max') <= WITNESS_REACH)
      witnesses.set(end.point, witness);
  }
}
