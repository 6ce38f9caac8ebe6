import { blueprintOf } from '../assembly/assemble';
import { portableConfig } from '../assembly/blueprint';
import { unitBox, type Box, type Point, type Sample } from '../geometry/point';
import type { Candidate, LocalOptimizer, Run, SearchResult, SearchTask } from '../interfaces';
import { quote } from '../messages';
import { Random } from '../random';
import type { Logger } from '../result';
import type { Host } from './host';
import { GeneratorJob, type JobSite } from './job';
import { JobAccount, type Ledger } from './ledger';
import type { Minima } from './minima';
import { planEvaluation, planSearch, type SearchEnd } from './plans';
import type { Scheduler } from './scheduler';

/** The book's limit on one search, which is half of its budget for a run. */
const DEFAULT_ALLOWANCE_PER_VARIABLE = 10_000;

export interface CoordinatorSetup {
  readonly seed: number;
  readonly budget: number | undefined;
  readonly target: number | undefined;
  readonly ordered: boolean;
  readonly candidates: readonly Candidate[] | undefined;
  readonly ledger: Ledger;
  readonly scheduler: Scheduler;
  readonly site: JobSite<JobAccount>;
  /** The host, whenever whole jobs should travel to it. */
  readonly host: () => Host | undefined;
  readonly minima: Minima;
  /** With constraints, the feasible evaluation that stands for a sample among the minima. */
  readonly witnesses: WeakMap<Point, Sample> | undefined;
  readonly logger: Logger | undefined;
}

/** The run as a global optimizer sees it: it turns requests into jobs, and their ends into samples. */
export class Coordinator implements Run {
  readonly dimension: number;
  readonly box: Box;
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
  readonly conclusions: (() => void)[] = [];
  private searchesAskedFor = 0;
  private jobs = 0;

  constructor(private readonly setup: CoordinatorSetup) {
    this.dimension = setup.ledger.dimension;
    this.box = unitBox(this.dimension);
    this.random = new Random(setup.seed);
    this.parallelism = setup.site.parallelism;
    this.budget = setup.budget;
    this.target = setup.target;
    this.ordered = setup.ordered;
    this.candidates = setup.candidates;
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

  search(
    optimizer: LocalOptimizer,
    { start, box, allowance = Infinity, hints = {}, stopNear }: SearchTask,
  ): Promise<SearchResult> {
    const { scheduler, site, seed } = this.setup;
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
      stopNear: stopNear && { radius: stopNear.radius, minima: stopNear.minima.map(({ point, value }) => ({ point, value })) },
      seed,
      stream: ++this.searchesAskedFor,
    };
    const account = this.openAccount();
    const open = () => {
      this.localSearches++;
      const host = this.setup.host();
      const config = host && blueprint && portableConfig(blueprint);
      return config
        ? host.search(config, order, account)
        : new GeneratorJob(planSearch(optimizer, order), account, site);
    };
    return new Promise((resolve) => {
      const deliver = (end: SearchEnd) => {
        this.findWitness(end, start, account);
        const { point, value, converged, reported } = end;
        resolve({ point, value, converged, reported, evaluations: account.charged });
      };
      scheduler.submit({ account, open, wanted: 1, deliver });
    });
  }

  addMinimum(minimum: Sample, radius?: number, label?: string): boolean {
    const { minima, witnesses } = this.setup;
    const listed = witnesses ? witnesses.get(minimum.point) : minimum;
    return listed !== undefined && listed.value < Infinity && minima.add(listed, radius, label);
  }

  addCandidate(candidate: Sample & Candidate): void {
    this.newCandidates.push(candidate);
  }

  onEnd(conclude: () => void): void {
    this.conclusions.push(conclude);
  }

  log(message: string): void {
    this.setup.logger?.debug(message);
  }

  private openAccount(): JobAccount {
    return new JobAccount(this.setup.ledger, this.jobs++);
  }

  private evaluateChunk(points: readonly Point[]): Promise<Sample[]> {
    const { scheduler, host, site, witnesses } = this.setup;
    const account = this.openAccount();
    if (witnesses) account.feasibleValues = new Set();
    const open = () =>
      host()?.evaluatePoints(points, account) ??
      new GeneratorJob(planEvaluation(points), account, site);
    return new Promise((resolve) => {
      const deliver = (values: number[]) => {
        const samples = points.map((point, i) => ({ point, value: values[i] }));
        for (const sample of witnesses ? samples : []) {
          if (account.feasibleValues?.has(sample.value)) witnesses?.set(sample.point, sample);
        }
        resolve(samples);
      };
      scheduler.submit({ account, open, wanted: points.length, deliver });
    });
  }

  /** A search on a penalty may end just outside the feasible set; its best feasible point counts. */
  private findWitness(end: SearchEnd, start: Sample, { best }: JobAccount): void {
    const { witnesses } = this.setup;
    if (!witnesses) return;
    const atStart = witnesses.get(start.point);
    const isBetter = best.reaches(atStart?.value ?? Infinity);
    const witness = isBetter ? { point: best.point, value: best.value } : atStart;
    if (witness) witnesses.set(end.point, witness);
  }
}
