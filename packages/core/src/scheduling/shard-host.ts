import type { Catalog } from '../assembly/catalog';
import type { ModuleClass } from '../assembly/module';
import type { ShardState } from '../interfaces';

/** What a worker is told about a shard. It is plain data. */
export interface ShardCall {
  readonly shard: number;
  /** It comes with the first call. */
  readonly opening?: { readonly module: string; readonly setup: unknown };
  /** Without one, the shard is closed. */
  readonly request?: object;
}

export function createShard(moduleClass: ModuleClass, setup: unknown): ShardState {
  if (moduleClass.createShard) return moduleClass.createShard(setup as never);
  throw new TypeError(`run.openShard needs a static method createShard in ${moduleClass.name}.`);
}

/** The shards that one run keeps on one worker. */
export class ShardHost {
  private readonly shards = new Map<number, ShardState>();

  constructor(private readonly catalog: Catalog) {}

  /** Resolves to nothing if the shard is not here. */
  async answer({ shard, opening, request }: ShardCall): Promise<object | undefined> {
    if (opening) {
      const { moduleClass } = await this.catalog.find(opening.module, 'GlobalOptimizer', 'A shard');
      this.shards.set(shard, createShard(moduleClass, opening.setup));
    }
    if (request) return this.shards.get(shard)?.answer(request as never);
    this.shards.delete(shard);
    return undefined;
  }
}
