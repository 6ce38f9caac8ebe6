import {
  slot,
  Tokens,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Sample,
} from '@globalts/core';
import { fullLoad, InFlight } from '@globalts/toolkit';
import { inject, named } from 'inversify';
import { z } from 'zod';
import { clearance } from './boxes';
import type { Candidate, CandidateRun } from './candidates';
import { Filter, filterParameters } from './filter';
import { decompositionParameters, WorkQueue, type Subdomain } from './work-queue';
import FlatQueue from 'flatqueue';

const parameters = z.object({
  ...decompositionParameters.shape,
  ...filterParameters.shape,
  annealer: slot('LocalOptimizer', 'StretchedAnnealing').describe(
    'Searches a subdomain for candidates.',
  ),
  localOptimizer: slot('LocalOptimizer', { module: 'Bfgs', fallback: 'NelderMead' }).describe(
    'Settles the candidates in the whole box.',
  ),
  fallback: slot('LocalOptimizer', 'NelderMead').describe(
    'Takes over where the local optimizer stalls, as it may on a kink or a constraint.',
  ),
});

type Parameters = z.output<typeof parameters>;

/** The most minima that a subdomain is told about. Each costs time at every trial point. */
const MOST_KNOWN = 32;
/** Candidates after which a subdomain is left to the finer grids. */
const ENOUGH_CANDIDATES = 3;
/** Without a budget, the fewest subdomains in a row that must bring no new minimum. */
const LEAST_FRUITLESS = 32;

/** PSSA-HoS and PSSA-HeD of "Solving Multilocal Optimization Problems with PSSA-HeD". */
export class Ssa implements GlobalOptimizer {
  static readonly description =
    'Stretched simulated annealing on a decomposition of the box, for listing all local minima.';
  static readonly aliases = ['Pssa'];
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: Parameters,
    @inject(Tokens.LocalOptimizer) @named('annealer') private readonly annealer: LocalOptimizer,
    @inject(Tokens.LocalOptimizer)
    @named('localOptimizer')
    private readonly localOptimizer: LocalOptimizer,
    @inject(Tokens.LocalOptimizer) @named('fallback') private readonly fallback: LocalOptimizer,
  ) {}

  optimize(run: CandidateRun): Promise<void> {
    const { localOptimizer, fallback } = this;
    const filter = new Filter(run, this.settings, { localOptimizer, fallback });
    return new Master(run, this.settings, this.annealer, filter).drive();
  }
}

/** Section 3.3: hands subdomains and candidates to the workers as these become free. */
class Master {
  private readonly work = new InFlight();
  private readonly subdomains: WorkQueue;
  /** Lowest first. Those from an annealing have the level of their subdomain. */
  private readonly candidates = new FlatQueue<Sample & Candidate & { level?: number }>();
  private searched = 0;
  private searchedAtLastMinimum = 0;

  constructor(
    private readonly run: CandidateRun,
    private readonly settings: Parameters,
    private readonly annealer: LocalOptimizer,
    private readonly filter: Filter,
  ) {
    this.subdomains = new WorkQueue(run, settings);
  }

  async drive(): Promise<void> {
    const { run, work } = this;
    if (run.candidates) await this.reload(run.candidates);
    else if (run.start) this.receive({ ...run.start, box: run.box });

    // With work in reserve, a worker need not wait until its last result has been handed over.
    const wanted = fullLoad(run);
    do {
      await work.next();
      while (work.size < wanted && (this.filterNext() || this.annealNext()));
    } while (work.size > 0);
  }

  private async reload(candidates: readonly Candidate[]): Promise<void> {
    const samples = await this.run.evaluate(candidates.map(({ point }) => point));
    samples.forEach((sample, i) => this.receive({ ...sample, box: candidates[i].box }));
  }

  private receive(candidate: Sample & Candidate, level?: number): void {
    if (candidate.value === Infinity) return;
    this.run.addCandidate(candidate);
    this.candidates.push({ ...candidate, level }, candidate.value);
  }

  private filterNext(): boolean {
    const candidate = this.candidates.pop();
    if (!candidate) return false;
    const { box, level } = candidate;
    this.work.add(this.filter.examine(candidate), (minimum) => {
      if (!minimum) return;
      this.searchedAtLastMinimum = this.searched;
      if (level && clearance(minimum.point, box) >= 0) {
        this.subdomains.split({ box, level }, minimum.point);
      }
    });
    return true;
  }

  private annealNext(): boolean {
    const subdomain = this.wantsSubdomains() && this.subdomains.take();
    if (!subdomain) return false;
    this.work.add(this.anneal(subdomain), (found) => {
      this.searched++;
      for (const { point, value } of found) {
        this.receive({ point, value, box: subdomain.box }, subdomain.level);
      }
    });
    return true;
  }

  /** Grids without end need a rule: the last third of all subdomains brought no new minimum. */
  private wantsSubdomains(): boolean {
    const { candidates, budget, target } = this.run;
    if (candidates) return false;
    if ((this.settings.granularity ?? budget ?? target) !== undefined) return true;
    const fruitless = this.searched - this.searchedAtLastMinimum;
    return fruitless < Math.max(LEAST_FRUITLESS, this.searched / 3);
  }

  private async anneal({ box }: Subdomain): Promise<readonly Sample[]> {
    const { run, filter } = this;
    const [start] = await run.evaluate([run.random.pointIn(box)]);
    const hints = {
      known: filter.minimaIn(box).slice(0, MOST_KNOWN),
      // The first candidates are wanted at once, so that even a short run lists a minimum.
      ...(!this.settings.granularity && { enough: filter.size > 0 ? ENOUGH_CANDIDATES : 1 }),
    };
    const end = await run.search(this.annealer, { start, box, hints });
    // An ordinary local optimizer reports nothing, and has one candidate.
    if (end.converged && end.reported.length === 0) return [end];
    if (this.settings.settle) return end.reported;
    return Promise.all(end.reported.map((candidate) => filter.prepare(candidate, box)));
  }
}
