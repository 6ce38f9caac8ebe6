import {
  distance,
  type Box,
  type Point,
  type Run,
  type Sample,
  type Shard,
  type StopReason,
} from '@globalts/core';
import { HORIZON } from './forecast';
import type { MasterSetup, Update } from './master';
import type { DirectParameters } from './parameters';
import { stopRule } from './stop-rules';
import { Subdomain } from './subdomain';
import { Trisection, type BoxRecord, type Division } from './trisection';

export type MasterShard = Shard<Update[], BoxRecord[][]>;

/**
 * The subdomains and their masters. They keep in step, so that their points make one batch in one
 * order. All that they do follows from the values, so the same values build the same partition.
 */
export class Partition {
  readonly subdomains: readonly Subdomain[];
  /** Those that are done. The first trials, at the centres of the subdomains, count as none. */
  iterations = -1;
  /** Why the last subdomains stopped, once all have. */
  stopReason: StopReason | undefined = undefined;
  private active: readonly Subdomain[];
  private readonly masters: MasterShard[];
  /** The number of boxes that each master was given. */
  private readonly loads: number[];
  /** For each subdomain, the last iteration's divisions as they were dealt to the masters. */
  private readonly dealt = new Map<Subdomain, Division[][]>();

  constructor(
    private readonly run: Run,
    private readonly parameters: DirectParameters,
    parts: readonly Box[],
    openMaster: (setup: MasterSetup) => MasterShard,
  ) {
    const { locallyBiased, selection, speculative } = parameters;
    this.active = this.subdomains = parts.map(
      (part, k) => new Subdomain(new Trisection(k, part, locallyBiased), parameters),
    );
    const plainOffer = selection === 'hull' ? selection : 1;
    const offer = speculative && run.parallelism > 1 ? HORIZON + 1 : plainOffer;
    this.loads = Array.from({ length: parameters.masters }, () => 0);
    this.masters = this.loads.map(() => openMaster({ subdomains: parts, locallyBiased, offer }));
  }

  /** Selects the boxes of the next iteration. Resolves to false if a master is lost. */
  async select(): Promise<boolean> {
    if (this.iterations < 0) return true;
    const { active, columnLimit } = this;
    const updatesFor = (master: number) =>
      active.map((each) =>
        each.updateFor(master, this.dealt.get(each)?.[master] ?? [], columnLimit),
      );
    const replies = await Promise.all(this.masters.map((master, k) => master.ask(updatesFor(k))));
    if (!replies.every((reply) => reply !== undefined)) return false;
    active.forEach((subdomain, k) => subdomain.select(replies.map((offers) => offers[k])));
    return true;
  }

  /** Takes the values of earlier iterations, and then does as `select`. */
  async replay(history: readonly Float64Array[]): Promise<boolean> {
    for (const values of history) {
      this.divide([...values]);
      if (!(await this.select())) return false;
    }
    return true;
  }

  /** Of the points that the selected boxes need, at most `count` from the one at `first` on. */
  trials(first: number, count: number): Point[] {
    if (this.iterations < 0)
      return this.active.slice(first, first + count).map(({ geometry }) => geometry.root.center);
    const points: Point[] = [];
    for (const { geometry, selected } of this.active)
      for (const box of selected)
        for (let k = 0; k < 2 * box.longestAxes.length; k++)
          if (first-- <= 0 && points.length < count)
            points.push(geometry.neighbourOf(box, box.longestAxes[k >> 1], k & 1));
    return points;
  }

  get trialCount(): number {
    if (this.iterations < 0) return this.active.length;
    return this.active.reduce((sum, subdomain) => sum + trialCountOf(subdomain), 0);
  }

  /** Ends the iteration with the values of all its trials. */
  divide(values: readonly number[]): Division[] {
    const { run, parameters } = this;
    const iteration = ++this.iterations;
    const all: Division[] = [];
    let first = 0;
    this.active.forEach((subdomain, k) => {
      const divisions =
        iteration > 0 ? subdomain.divide(values, first) : [subdomain.begin(values[k])];
      first += trialCountOf(subdomain);
      this.dealt.set(subdomain, this.deal(divisions));
      for (const division of divisions) all.push(division);
    });
    if (iteration === 0) return all;

    const reasons = this.active.map((subdomain) => stopRule(subdomain, iteration, parameters, run));
    this.active = this.active.filter((_, k) => reasons[k] === undefined);
    if (this.active.length === 0) this.stopReason = reasons[0];
    return all;
  }

  /** Takes turns among the subdomains. */
  *predict(estimate: (point: Point) => number): Generator<Point> {
    const { maxIterations = Infinity } = this.parameters;
    const horizon = Math.min(HORIZON, maxIterations - this.iterations - 1);
    let forecasts = this.active.map((subdomain) =>
      subdomain.predict(horizon, estimate)[Symbol.iterator](),
    );
    while (forecasts.length > 0) {
      const steps = forecasts.map((points) => points.next());
      for (const step of steps) if (!step.done) yield step.value;
      forecasts = forecasts.filter((_, k) => !steps[k].done);
    }
  }

  /** The box that a trial of this iteration lies in. */
  parentOf({ point }: Sample): BoxRecord | undefined {
    const isTrial = (trial: Point) => distance(trial, point, 'max') === 0;
    if (this.iterations < 0)
      return this.active.find(({ geometry }) => isTrial(geometry.root.center))?.geometry.root;
    return this.active
      .flatMap(({ geometry, selected }) =>
        selected.filter((box) => geometry.neighboursOf(box).some(isTrial)),
      )
      .at(0);
  }

  close(): void {
    for (const master of this.masters) master.close();
  }

  /** An iteration takes at most one box from a column, so the rest of a long column is never reached. */
  private get columnLimit(): number {
    const { limitColumns, maxIterations = Infinity } = this.parameters;
    return limitColumns ? maxIterations - this.iterations : Infinity;
  }

  /** The parts of a division stay together, since they share the memory of its centre. */
  private deal(divisions: readonly Division[]): Division[][] {
    const { loads } = this;
    const shares = loads.map((): Division[] => []);
    for (const division of divisions) {
      const master = loads.indexOf(Math.min(...loads));
      shares[master].push(division);
      loads[master] += division.values.length;
    }
    return shares;
  }
}

function trialCountOf({ selected }: Subdomain): number {
  return selected.reduce((sum, { longestAxes }) => sum + 2 * longestAxes.length, 0);
}
