import type { LocalOptimizer, Measure, ModuleConfig, Point } from '@globalts/core';
import {
  andThen,
  assemble,
  Domain,
  Gate,
  GeneratorJob,
  inlineConfig,
  isPromise,
  liveSource,
  messageOf,
  negating,
  Pacer,
  planEvaluation,
  planSearch,
  resolveConfig,
  withTimeout,
  type Account,
  type Catalog,
  type Job,
  type JournalSink,
  type Problem,
} from '@globalts/core/runtime';
import type { History, Replies, Requests, WorkerSetup } from './protocol';
import type { LogWriter } from './shared-log';

/** What a worker loads for itself. */
export interface Equipment {
  readonly problem: Problem;
  readonly catalog: Catalog;
  readonly journal: JournalSink | undefined;
}

/** Runs jobs behind a gate of its own, exactly as the coordinator would. */
export class Worker {
  private readonly measure: Measure;
  private readonly domain: Domain;
  private readonly gate: Gate<Account>;
  private readonly pacer = new Pacer();
  private readonly jobs = new Map<number, Job<unknown>>();
  private readonly optimizers = new Map<string, LocalOptimizer>();

  constructor(
    private readonly equipment: Equipment,
    private readonly setup: WorkerSetup<unknown>,
    private readonly log: LogWriter,
  ) {
    const { problem, journal } = equipment;
    const domain = (this.domain = new Domain(setup.space, setup.start));
    const live = liveSource({ domain, problem, onError: setup.onError }, journal, true);
    const source = problem.maximize ? negating(live) : live;
    this.gate = new Gate({ domain, source, feasibility: problem.feasibility, capacity: () => 1 });
    this.measure = withTimeout(problem.measure, setup.timeoutSeconds);
    process.on('exit', () => this.flushJournal());
  }

  async evaluate({ x }: Requests['evaluate']): Promise<Replies['evaluate']> {
    const startTime = performance.now();
    const answer = this.measure(x);
    return {
      outcome: await answer,
      wasAsynchronous: isPromise(answer),
      milliseconds: performance.now() - startTime,
    };
  }

  async advance({ job: id, steps, history }: Requests['advance']): Promise<Replies['advance']> {
    this.log.job = id;
    const job = history ? await this.revive(history) : this.jobs.get(id);
    if (!job) throw new Error(`Job ${id} is not on this thread.`);

    const startTime = performance.now();
    const state = await job.advance(steps);
    if (state.isDone) this.jobs.delete(id);
    else this.jobs.set(id, job);
    this.flushJournal();
    return { state, fault: this.log.fault, milliseconds: performance.now() - startTime };
  }

  /** Begins a job, and replays what it has done on another worker, if anything. */
  private async revive({ assignment, answers, finishedSteps }: History): Promise<Job<unknown>> {
    const { gate, log, pacer } = this;
    let replayed = 0;
    const logAnswer = (answer: number) => log.addAnswer(answer);
    const ask = (account: Account, point: Point) =>
      replayed < answers.length
        ? answers[replayed++]
        : andThen(gate.ask(account, point), logAnswer);
    const site = { gate: { ask }, pacer, parallelism: this.setup.parallelism };
    const job =
      'points' in assignment
        ? new GeneratorJob(planEvaluation(assignment.points), log, site)
        : new GeneratorJob(
            planSearch(
              await this.optimizerFor(assignment.optimizer),
              assignment.order,
              this.domain,
            ),
            log,
            site,
          );

    while (job.steps < finishedSteps && !log.isHalted) {
      if ((await job.advance(finishedSteps - job.steps)).isDone)
        throw new Error('A search took another path when it was replayed.');
    }
    return job;
  }

  private async optimizerFor(config: ModuleConfig): Promise<LocalOptimizer> {
    const key = JSON.stringify(config);
    let optimizer = this.optimizers.get(key);
    if (!optimizer) {
      const blueprint = await resolveConfig(
        inlineConfig(config, 'localOptimizer'),
        'LocalOptimizer',
        this.equipment.catalog,
      );
      optimizer = assemble(blueprint, 'LocalOptimizer');
      this.optimizers.set(key, optimizer);
    }
    return optimizer;
  }

  private flushJournal(): void {
    try {
      this.equipment.journal?.flush();
    } catch (cause) {
      this.log.fail({ message: messageOf(cause), cause });
    }
  }
}
