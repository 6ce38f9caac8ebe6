import { blueprintOf } from '../assembly/assemble';
import type { ModuleClass } from '../assembly/module';
import type { Evaluator, GlobalOptimizer, Shard } from '../interfaces';
import type { Scheduler } from '../scheduling/scheduler';
import { createShard, type ShardCall } from '../scheduling/shard-host';

type Send = (request?: object) => Promise<object | undefined>;

/** Opens shards, on workers where it can, and makes a job of each request to one. */
export class Shards {
  private opened = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly place: Evaluator['placeShard'],
  ) {}

  open<Request extends object, Reply extends object>(
    optimizer: GlobalOptimizer,
    setup: unknown,
  ): Shard<Request, Reply> {
    const send = this.remote(optimizer, setup) ?? local(optimizer, setup);
    return {
      ask: (request) => this.scheduler.submitUnleased(send(request)) as Promise<Reply | undefined>,
      close: () => void send().catch(() => undefined),
    };
  }

  private remote(optimizer: GlobalOptimizer, setup: unknown): Send | undefined {
    const { specifier: module, origin } = blueprintOf(optimizer) ?? {};
    const callWorker = module !== undefined && this.place?.(origin === undefined);
    if (!callWorker) return undefined;
    const shard = this.opened++;
    let opening: ShardCall['opening'] = { module, setup };
    return (request) => {
      const call: ShardCall = { shard, opening, request };
      opening = undefined;
      return callWorker(call);
    };
  }
}

function local(optimizer: GlobalOptimizer, setup: unknown): Send {
  const state = createShard(optimizer.constructor as ModuleClass, setup);
  return (request) => new Promise((resolve) => resolve(request && state.answer(request as never)));
}
