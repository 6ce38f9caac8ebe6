import { isFeasible, type Hints, type LocalOptimizer, type Point, type Run } from '@globalts/core';
import { defaultPopulation } from '@globalts/toolkit';
import { Contender } from './contender';
import { NOISE, SEARCH, STEP } from './tuning';

/**
 * What Auto can do under noise, one generation in each turn. An evolution averages by growing its
 * population. When it has reached the floor of the noise, rivals look for a lower basin.
 */
export class NoiseStrategies {
  private leader: Contender;
  /** Takes the leader's turns for as long as its regression holds. */
  private refiner: Contender | undefined;
  private refineFrom = 0;
  private rival: Contender | undefined;
  private rivals = 0;
  private readonly population: number;

  constructor(
    private readonly run: Run,
    private readonly evolution: LocalOptimizer,
    private readonly regression: LocalOptimizer,
  ) {
    this.population = NOISE.population(defaultPopulation(run.dimension), run.parallelism);
    const step = run.start ? NOISE.stepFromStart : NOISE.firstStep;
    const first = run.best?.point ?? run.random.pointIn(run.box);
    this.leader = this.contender(evolution, first, { step, population: this.population });
  }

  get mayLead(): boolean {
    return !this.leader.isOver;
  }

  get mayChallenge(): boolean {
    const { evaluations, dimension, budget = Infinity } = this.run;
    const isSettled = this.refiner !== undefined || this.leader.isAtFloor;
    const isInTime =
      evaluations >= NOISE.leastForRivals * dimension && evaluations <= NOISE.lastRival * budget;
    return this.leader.isOver || (isSettled && isInTime);
  }

  readonly lead = async (turn: Run): Promise<void> => {
    const { run, leader } = this;
    const { dimension: n, budget = Infinity } = run;
    const { latest } = leader;
    const mayRefine =
      latest.length >=
        Math.max(NOISE.growthForRegression * Math.max(leader.size, n), this.refineFrom) &&
      budget - run.evaluations > NOISE.regressionCost(n);
    if (mayRefine && run.integerAxes.length === 0 && latest.every(isFeasible)) {
      const hints = { cloud: latest.map(({ point }) => point), workers: run.parallelism };
      this.refiner ??= this.contender(this.regression, leader.nominees[0], hints);
    }
    await (this.refiner ?? leader).advance(turn);
    if (this.refiner?.isOver)
      [this.refiner, this.refineFrom] = [undefined, NOISE.growthForRetry * latest.length];
    run.nominate(this.refiner?.estimate ? [this.refiner.estimate] : leader.nominees);
  };

  readonly challenge = async (turn: Run): Promise<void> => {
    const rival = (this.rival ??= this.contender(this.evolution, turn.random.pointIn(turn.box), {
      step: STEP.wide,
      population: Math.round(
        this.population * NOISE.rivalGrowth ** (this.rivals++ % NOISE.rivalSizes),
      ),
    }));
    await rival.advance(turn);
    if (rival.level < this.leader.level)
      [this.leader, this.refiner, this.refineFrom] = [rival, undefined, 0];
    if (rival === this.leader || rival.isAtFloor) this.rival = undefined;
  };

  private contender(optimizer: LocalOptimizer, start: Point, hints: Hints): Contender {
    const { run } = this;
    const isFrugal = run.evaluations < SEARCH.frugalEvaluations * run.dimension;
    return new Contender(run, optimizer, start, { ...hints, isNoisy: true, isFrugal });
  }
}
