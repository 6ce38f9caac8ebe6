import { clamp, distance, move, normalize, vector, type Point, type Run } from '@globalts/core';
import { defaultPopulation } from '@globalts/toolkit';
import type { Niche, Perturbation } from './niches';
import type { Finding, Searches } from './searches';
import type { Ball } from './taboo';
import { bottomOfTrend } from './trend';

/** Each stands here as often as it is drawn. */
const MOVES = ['evolve', 'hop', 'leap', 'leap', 'trend'] as const;
/** A gain is notable if it is this share of a niche's height above the best. */
const NOTABLE = 0.03;
/** A search need only be precise once it has come down to this share of that height. */
const RIVAL = 0.45;

/**
 * Looks for a lower minimum in the funnel of a known one. It evolves around it, or hops away and
 * descends, or leaps away and evolves on a small scale, or goes to the bottom of the minima's trend.
 */
export class Deepening {
  constructor(
    private readonly run: Run,
    private readonly searches: Searches,
  ) {}

  async deepen(turn: Run): Promise<void> {
    const { niches } = this.searches;
    const niche = niches.mostPromising();
    if (!niche) return;
    // Charging in advance keeps turns that run side by side from all going to one niche.
    const advance = 100 * this.run.dimension;
    niche.spent += advance;
    const perturbation = this.perturbationFor(niche);
    const finding = await this.attempt(niche, perturbation, turn);
    const cost = finding?.end.evaluations ?? 0;
    niche.spent += cost + 1 - advance;
    niche.failures++;
    // A higher end belongs to the same funnel, which has had its chance.
    if (finding?.niche && finding.niche.value >= niche.value) finding.niche.spent += niche.spent;
    if (!finding || finding.end.value >= niche.value) return;

    const lower = finding.niche;
    // A niche that leads down to a known one is no funnel of its own.
    if (!lower) return void (niche.spent += 1.5 * cost);
    const gain = 1 - niches.heightOf(lower.value) / niches.heightOf(niche.value) || 0;
    const length = distance(lower.point, niche.point, 'euclidean');
    const hasWorked = gain > NOTABLE && length > perturbation.length / 10;
    lower.spent = niche.spent * Math.max(1 - 3 * gain, 0);
    lower.failures = gain > NOTABLE ? 0 : niche.failures;
    lower.perturbation = hasWorked ? { move: perturbation.move, length } : niche.perturbation;
  }

  /** What worked last is tried again, about as far. Each failure makes something else more likely. */
  private perturbationFor({ perturbation, failures, isolation }: Niche): Perturbation {
    const { random, dimension } = this.run;
    const widest = Math.min(isolation, 0.8 * Math.sqrt(dimension));
    const kept = () => (random.uniform() < 10 / (20 + failures) ? perturbation : undefined);
    const length = kept()?.length;
    const drawn = MOVES[random.integer(MOVES.length)];
    // A trend needs new minima before it can say anything new.
    const usual = drawn === 'trend' || perturbation?.move === 'trend' ? undefined : kept()?.move;
    return {
      move: usual ?? drawn,
      length:
        length === undefined
          ? 0.55 * widest * 7 ** -random.uniform()
          : Math.min(length * Math.exp(random.normal() / 2), widest),
    };
  }

  private async attempt(
    niche: Niche,
    perturbation: Perturbation,
    turn: Run,
  ): Promise<Finding | undefined> {
    const { run, searches } = this;
    const { random, dimension: n } = run;
    const { level, ceiling } = searches.niches;
    const rival = Math.max(level + RIVAL * (niche.value - level), ceiling);
    const step = perturbation.length / Math.sqrt(n);
    const evolve = (point: Point, share: number, growth: number) => {
      const population = Math.round(growth * defaultPopulation(n));
      const hints = { step: share * step, population, rival };
      return searches.evolve(point, hints, turn, this.ballsNear(niche));
    };
    if (perturbation.move === 'evolve')
      return evolve(
        niche.point,
        0.7,
        clamp(niche.spent / (300 * n), 2, 12) ** random.between(0.3, 1),
      );

    const direction = vector(n).map(() => random.normal());
    normalize(direction);
    const point =
      perturbation.move === 'trend'
        ? bottomOfTrend(niche, searches.niches, run)
        : move(niche.point, direction, perturbation.length, run.box);
    if (!point) return undefined;
    if ((perturbation.move === 'trend' ? niche.perturbation : perturbation)?.move === 'leap')
      return evolve(point, 0.22, 1);
    const [start] = await turn.evaluate([point]);
    return start.value < Infinity
      ? searches.descend(start, { step: step / 4, rival }, turn)
      : undefined;
  }

  /** In many variables a search takes long to come near the minimum that it is heading for. */
  private ballsNear(niche: Niche): Ball[] {
    const { niches } = this.searches;
    const share = 0.04 * Math.min(this.run.dimension, 10);
    return niches
      .near(niche, 3, niches.global)
      .map(({ point }) => ({ point, radius: share * distance(point, niche.point, 'euclidean') }))
      .filter(({ radius }) => radius > 0);
  }
}
