import type { LocalOptimizer, ModuleConfig, Point } from '@globalts/core';
import {
  assemble,
  Domain,
  Gate,
  GeneratorJob,
  inlineConfig,
  messageOf,
  OutcomeReader,
  Pacer,
  planEvaluation,
  planSearch,
  readerSetupOf,
  resolveConfig,
  sourceFor,
  type Catalog,
  type Job,
  type JournalSink,
  type Problem,
  type Recorder,
  type Role,
} from '@globalts/core/runtime';
import type { Handover, JobSetup, JobTerms, Lease, LeaseEnd, WorkerSetup } from './protocol';
import { LogWriter } from './shared-log';

/** What a worker file supplies. */
export interface WorkerPlatform {
  readonly catalog: Catalog;
  readonly forDiscrete: (optimizer: LocalOptimizer) => LocalOptimizer;
  loadCode(script: string): Promise<Problem['code']>;
  openJournal(handle: NonNullable<JobSetup['journal']>): JournalSink;
}

async function build<R extends Role>(config: ModuleConfig, role: R, catalog: Catalog) {
  return assemble(await resolveConfig(inlineConfig(config, role), role, catalog), role);
}

/** Runs jobs behind a gate of its own, exactly as the coordinator would. */
export class JobWorker {
  private readonly pacer = new Pacer();
  private readonly jobs = new Map<number, Job<unknown>>();
  private readonly optimizers = new Map<string, LocalOptimizer>();

  private constructor(
    private readonly domain: Domain,
    private readonly gate: Gate,
    private readonly log: LogWriter,
    private readonly journal: JournalSink | undefined,
    private readonly platform: WorkerPlatform,
    private readonly parallelism: number,
  ) {
    process.on('exit', () => this.flushJournal());
  }

  static async prepare(
    problem: Problem,
    terms: WorkerSetup['terms'],
    { setup, shape, log, layout }: JobTerms,
    platform: WorkerPlatform,
  ): Promise<JobWorker> {
    const { catalog } = platform;
    const penalty = problem.code.penalty ?? (await build(setup.penalty, 'Penalty', catalog));
    const journal = setup.journal && platform.openJournal(setup.journal);
    const domain = new Domain(problem);
    const gate = new Gate({
      problem,
      domain,
      source: sourceFor({ problem, terms, onError: 'stop', sink: journal, isProven: true }),
      reader: new OutcomeReader({ ...readerSetupOf(problem), penalty, shape }),
      capacity: () => 1,
    });
    const writer = new LogWriter(log, layout, setup.haltValue);
    return new JobWorker(domain, gate, writer, journal, platform, setup.parallelism);
  }

  async advance(lease: Lease): Promise<LeaseEnd> {
    const { job: id, scales, steps, evaluations, handover } = lease;
    const { log } = this;
    log.open(id, scales, evaluations);
    const job = handover ? await this.takeOver(handover) : this.jobs.get(id);
    if (!job) throw new Error(`Job ${id} is not on this thread.`);

    const startTime = performance.now();
    const state = await job.advance(steps);
    if (state.isDone) this.jobs.delete(id);
    else this.jobs.set(id, job);
    this.flushJournal();
    const milliseconds = performance.now() - startTime;
    return { state, fault: log.fault, rejections: log.rejections.splice(0), milliseconds };
  }

  /** Begins a job, and replays what it has done on another worker, if anything. */
  private async takeOver({ assignment, readings, finishedSteps }: Handover): Promise<Job<unknown>> {
    const { gate, log, pacer, parallelism, domain } = this;
    let replayed = 0;
    // A point that is none never reached the objective, and so has no reading.
    const ask = (recorder: Recorder, point: Point) =>
      replayed < readings.length && domain.unscale(point)
        ? readings[replayed++]
        : gate.ask(recorder, point);
    const site = { gate: { ask }, pacer, parallelism };

    let job: Job<unknown>;
    if ('points' in assignment) {
      job = new GeneratorJob(planEvaluation(assignment.points), log, site);
    } else {
      const optimizer = await this.optimizerFor(assignment.optimizer);
      const inner =
        assignment.inner === undefined ? undefined : await this.optimizerFor(assignment.inner);
      const plan = planSearch(
        optimizer,
        inner,
        assignment.order,
        domain,
        this.platform.forDiscrete,
      );
      job = new GeneratorJob(plan, log, site);
    }
    while (job.steps < finishedSteps && !log.isHalted) {
      if ((await job.advance(finishedSteps - job.steps)).isDone)
        throw new Error('A search took another path when it was replayed.');
    }
    return job;
  }

  private async optimizerFor(config: ModuleConfig): Promise<LocalOptimizer> {
    const key = JSON.stringify(config);
    const optimizer =
      this.optimizers.get(key) ?? (await build(config, 'LocalOptimizer', this.platform.catalog));
    this.optimizers.set(key, optimizer);
    return optimizer;
  }

  private flushJournal(): void {
    try {
      this.journal?.flush();
    } catch (cause) {
      this.log.fail({ message: messageOf(cause), cause });
    }
  }
}
