import { once } from 'node:events';
import type { LocalOptimizer, ModuleConfig } from '@globalts/core';
import {
  assemble,
  Domain,
  Gate,
  GeneratorJob,
  inlineConfig,
  isPromise,
  messageOf,
  Pacer,
  planEvaluation,
  planSearch,
  resolveConfig,
  type Catalog,
  type Fault,
  type Job,
  type JobSite,
  type Problem,
} from '@globalts/core/runtime';
import { Inline } from '../inline';
import type {
  Assignment,
  Replies,
  Request,
  Requests,
  Response,
  Task,
  WorkerSetup,
} from './protocol';
import { LogWriter } from './shared-log';

/** Makes the default export of a worker file. */
export function serve(loadProblem: (recipe: never) => Promise<Problem>, catalog: Catalog) {
  // A thread that exits sends no reply, which would leave the run waiting for ever.
  process.exit = (code) => {
    throw new Error(`process.exit(${code ?? ''}) was called on a worker thread.`);
  };

  let worker: Worker | undefined;
  async function answer(request: Request): Promise<Replies[keyof Replies]> {
    if (request.kind === 'open') {
      const setup = request.setup as WorkerSetup<never>;
      worker = new Worker(
        await loadProblem(setup.recipe),
        catalog,
        setup,
        new LogWriter(request.log, setup.haltValue),
      );
      return undefined;
    }
    if (!worker) throw new Error('The thread has not been opened.');
    return request.kind === 'evaluate' ? worker.evaluate(request) : worker.advance(request);
  }

  return (port: Task) => {
    const send = (response: Response) => port.postMessage(response);
    port.on('message', (request: Request) => {
      const { id } = request;
      answer(request)
        .then((reply) => send({ id, reply }))
        .catch((error: unknown) => send({ id, error: cloneable(error) }));
    });
    return once(port, 'close');
  };
}

/** Runs jobs behind a gate of its own, exactly as the coordinator would. */
class Worker {
  private readonly site: JobSite;
  private readonly jobs = new Map<number, Job<unknown>>();
  private readonly optimizers = new Map<string, LocalOptimizer>();

  constructor(
    private readonly problem: Problem,
    private readonly catalog: Catalog,
    { bounds, start, onError, parallelism }: WorkerSetup<unknown>,
    private readonly log: LogWriter,
  ) {
    const domain = new Domain(bounds, start);
    const gate = new Gate({ domain, problem, evaluator: new Inline(), capacity: () => 1, onError });
    this.site = { gate, pacer: new Pacer(), parallelism };
  }

  async evaluate({ x }: Requests['evaluate']): Promise<Replies['evaluate']> {
    const startTime = performance.now();
    const answer = this.problem.measure(x);
    return {
      outcome: await answer,
      wasAsynchronous: isPromise(answer),
      milliseconds: performance.now() - startTime,
    };
  }

  async advance({ job: id, steps, assignment }: Requests['advance']): Promise<Replies['advance']> {
    if (assignment) this.jobs.set(id, await this.begin(assignment));
    const job = this.jobs.get(id);
    if (!job) throw new Error(`Job ${id} is not on this thread.`);

    const startTime = performance.now();
    const state = await job.advance(steps);
    if (state.isDone) this.jobs.delete(id);
    return { state, fault: sendable(this.log.fault), milliseconds: performance.now() - startTime };
  }

  private async begin(assignment: Assignment): Promise<Job<unknown>> {
    if ('points' in assignment)
      return new GeneratorJob(planEvaluation(assignment.points), this.log, this.site);
    const optimizer = await this.optimizerFor(assignment.optimizer);
    return new GeneratorJob(planSearch(optimizer, assignment.order), this.log, this.site);
  }

  private async optimizerFor(config: ModuleConfig): Promise<LocalOptimizer> {
    const key = JSON.stringify(config);
    let optimizer = this.optimizers.get(key);
    if (!optimizer) {
      const blueprint = await resolveConfig(
        inlineConfig(config, 'localOptimizer'),
        'LocalOptimizer',
        this.catalog,
      );
      optimizer = assemble(blueprint, 'LocalOptimizer');
      this.optimizers.set(key, optimizer);
    }
    return optimizer;
  }
}

function cloneable(error: unknown): unknown {
  try {
    return structuredClone(error);
  } catch {
    return new Error(messageOf(error));
  }
}

function sendable(fault: Fault | undefined): Fault | undefined {
  return fault && 'cause' in fault ? { ...fault, cause: cloneable(fault.cause) } : fault;
}
