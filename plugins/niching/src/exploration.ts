import {
  byValue,
  distance,
  type Clusterizer,
  type Clusters,
  type Point,
  type Run,
  type Sample,
  type Sampler,
  type Sequence,
} from '@globalts/core';
import { defaultPopulation, Reduction } from '@globalts/toolkit';
import type { Searches } from './searches';
import { depthIn, type Ball } from './taboo';

const MOST_BALLS = 12;
/** The best share of the samples, which is clustered. */
const KEPT_SHARE = 0.3;
/** After samples with this many coordinates the clusters begin anew, which bounds time and memory. */
const ERA = 20_000;
/** A combination is searched from if it lies within this share of the function's range of the best. */
const NEARLY_AS_GOOD = 0.2;

/** The moves that look for new niches. */
export class Exploration {
  /** How often `recombine` has lately found a minimum that is as good as the best. */
  recombinationSuccess = 0.2;
  private readonly sequence: Sequence;
  private readonly given: Sample[];
  private clusters: Clusters;
  private reduction = new Reduction(KEPT_SHARE);

  constructor(
    private readonly run: Run,
    private readonly searches: Searches,
    sampler: Sampler,
    private readonly clusterizer: Clusterizer,
  ) {
    this.sequence = sampler.createSequence(run.dimension, run.random);
    this.clusters = clusterizer.createClusters(run.dimension);
    const given = new Set([...(run.start ? [run.start] : []), ...run.starts]);
    this.given = [...given].filter(({ value }) => value < Infinity).sort(byValue);
  }

  /** Descends from the next sample that lies in no known valley, or else draws more. */
  async sample(turn: Run): Promise<void> {
    const { run, searches, clusters } = this;
    const given = this.given.shift();
    const start = given ?? clusters.takeUnclustered();
    if (!start) return this.draw(turn);
    const evaluate = (points: readonly Point[]) => turn.evaluate(points);
    if (!given && (await clusters.needsSearch?.(start, evaluate)) === false) return;
    const spacing = 2 * Math.max(this.reduction.drawn, 1) ** (-1 / run.dimension);
    const step = Math.min(spacing / 8, 0.1);
    const { end } = await searches.descend(start, { step }, turn);
    clusters.addSearch(start, end);
  }

  /** An evolution sees through ripples. It begins far from the best minima, and is kept away from them. */
  async evolve(turn: Run): Promise<void> {
    const { run, searches } = this;
    const { random, dimension: n } = run;
    const { global } = searches.niches;
    // Two random points lie this far apart, if the known minima share the box.
    const usual = Math.sqrt((2 * n) / 3) * (1 + global.length) ** (-1 / n);
    const share = random.between(0.45, 0.95);
    const ballsNear = (point: Point): Ball[] =>
      searches.niches
        .near({ point }, MOST_BALLS, global)
        .map((niche) => ({ point: niche.point, radius: share * usual }));
    let point = random.pointIn(run.box);
    for (let k = 0; k < 10 && depthIn(ballsNear(point), point) > 0; k++)
      point = random.pointIn(run.box);
    const step = 0.15 * usual * n ** -0.1 * 4 ** -random.uniform();
    const population = Math.round(defaultPopulation(n) * 2 ** random.uniform());
    await searches.evolve(point, { step, population, hopeless: 0.15 }, turn, ballsNear(point));
  }

  /**
   * Where variables act separately, the coordinates of good minima combine into further ones.
   */
  async recombine(turn: Run): Promise<void> {
    const { run, searches } = this;
    const { niches } = searches;
    const { random, dimension: n } = run;
    const parents = niches.all.slice(0, Math.max(niches.global.length, 4));
    const pick = () => parents[random.integer(parents.length)].point;
    const points = Array.from({ length: 4 * n }, () => {
      const [first, second, axis] = [pick(), pick(), random.integer(n)];
      const kind = random.uniform();
      if (kind < 0.25) return first.with(axis, random.between(-1, 1));
      return kind < 0.6
        ? first.with(axis, second[axis])
        : first.map((x, i) => (random.uniform() < 0.5 ? x : second[i]));
    }).filter((point) => !parents.some((known) => distance(known.point, point, 'max') < 0.02));
    const start = (await turn.evaluate(points)).sort(byValue).at(0);
    const isPromising = start && niches.heightOf(start.value) < NEARLY_AS_GOOD;
    const { niche, end } = isPromising ? await searches.descend(start, { step: 0.005 }, turn) : {};
    this.recombinationSuccess *= Math.exp(-(points.length + (end?.evaluations ?? 0)) / (400 * n));
    if (niche && niches.isGlobal(niche) && niche.isolation > 0.01)
      this.recombinationSuccess += (1 - this.recombinationSuccess) / 10;
  }

  private async draw(turn: Run): Promise<void> {
    const { run, searches } = this;
    const { dimension: n } = run;
    if (this.reduction.drawn >= ERA / n) {
      this.reduction = new Reduction(KEPT_SHARE);
      this.clusters = this.clusterizer.createClusters(n);
      for (const niche of searches.niches.all) this.clusters.addSearch(niche, niche);
    }
    const count = Math.max(Math.min(8 * n, 200), run.parallelism, this.reduction.drawn >> 1);
    const samples = await turn.evaluate(this.sequence(count));
    const finite = samples.filter(({ value }) => value < Infinity).sort(byValue);
    searches.niches.typicalValue =
      finite.at(finite.length >> 1)?.value ?? searches.niches.typicalValue;
    this.clusters.addSamples(this.reduction.add(samples), this.reduction.drawn);
  }
}
