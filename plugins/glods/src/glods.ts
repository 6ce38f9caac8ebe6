import {
  InputError,
  Tokens,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sampler,
} from '@globalts/core';
import { fullLoad, InFlight } from '@globalts/toolkit';
import { inject, named, optional } from 'inversify';
import { chooseCenter } from './centers';
import { Evaluations } from './evaluations';
import { Level } from './level';
import { LongRun } from './long-run';
import { ModelSearch } from './model-search';
import { searchByDominance } from './multi-glods';
import { parameters, type Parameters } from './parameters';
import { PointList, type Entry } from './point-list';
import { PollStep } from './poll-step';
import { Refinement } from './refinement';
import { SearchStep } from './search-step';

/**
 * Custódio and Madeira's GLODS, with the parallel levels of Santos's thesis, whose numbering the
 * comments follow. With one lane the loop below is Algorithm 3. With more, a lane that ends is
 * refilled at once, where the thesis waits for all the centres of an iteration.
 */
export class Glods implements GlobalOptimizer {
  static readonly description =
    'Direct searches from many starts that merge when they meet; lists the local minima. With several goals it compares points by dominance.';
  static readonly parameters = parameters;

  readonly historySize: number;
  readonly handlesGoals = true;
  readonly plansByBudget = true;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: Parameters,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.LocalOptimizer)
    @named('alongEqualities')
    readonly alongEqualities: LocalOptimizer,
    @inject(Tokens.LocalOptimizer)
    @named('localOptimizer')
    @optional()
    readonly localOptimizer: LocalOptimizer | undefined,
    @inject(Tokens.LocalOptimizer) @named('polls') private readonly polls: LocalOptimizer,
  ) {
    this.historySize = settings.cache ? Infinity : 0;
    const { initialStep, initialRadius = initialStep } = settings;
    if (initialRadius < initialStep) {
      throw new InputError(
        `Glods: initialRadius is ${initialRadius}, but must be at least initialStep, which is ${initialStep}.`,
      );
    }
  }

  async optimize(run: Run): Promise<void> {
    const { settings } = this;
    if (run.goalCount > 1) return searchByDominance(run, settings, this.sampler);
    const level = new Level(run, settings.level);
    const list = new PointList(
      settings.initialStep,
      settings.initialRadius ?? settings.initialStep,
    );
    const model = settings.searchStep === 'radialBasis' ? new ModelSearch(run) : undefined;
    const evaluations = new Evaluations(run, settings.cache, (sample) => model?.learn(sample));
    const longRun = new LongRun(run, settings, list, this.localOptimizer ? undefined : this.polls);
    const sequence = this.sampler.createSequence(run.dimension, run.random);
    const searchStep = new SearchStep(run, settings, list, evaluations, sequence, longRun, model);
    const refinement = new Refinement(run, list, this, settings.initialStep);
    const pollStep = new PollStep(run, settings, list, evaluations, refinement, level.width);
    const work = new InFlight();
    const busy = new Set<Entry>();

    const beginStep = (): boolean => {
      const center = chooseCenter(list.open, busy, settings.tieRule);
      if (!searchStep.isOver && (searchStep.isDue || !center)) {
        work.add(searchStep.search(), () => undefined);
        return true;
      }
      if (!center || searchStep.hasOverrun) return false;
      if (longRun.hasBegun) {
        work.add(longRun.finish(center), ({ isNew, evaluations: effort }) =>
          searchStep.recordSearch(isNew, effort),
        );
        return true;
      }
      busy.add(center);
      work.add(pollStep.poll(center), (outcome) => {
        busy.delete(center);
        searchStep.recordPoll(outcome);
      });
      return true;
    };
    const hasRoom = () =>
      longRun.hasBegun
        ? work.size < fullLoad(run)
        : level.hasRoom(work.size, evaluations.inFlight, pollStep.hasFinishedAny);

    for (const start of run.start ? [run.start, ...run.starts] : []) list.addSample(start);
    do {
      await work.next();
      while (hasRoom() && beginStep());
    } while (work.size > 0);
  }
}
