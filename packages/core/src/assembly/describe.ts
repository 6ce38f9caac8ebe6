import type { z } from 'zod';
import { metaOf, type ModuleConfig } from './module';
import { allowedBy } from './validate';

export interface ParameterDescription {
  readonly name: string;
  readonly allowed: string;
  /** The default, as a config would write it. */
  readonly fallback: string | undefined;
  readonly description: string;
  readonly aliases: readonly string[];
}

/** A module's parameters in words, for the command line and the reference. */
export function describeParameters(shape: Record<string, z.ZodType>): ParameterDescription[] {
  return Object.entries(shape).map(([name, schema]) => {
    const { slot, description = '', aliases = [] } = metaOf(schema);
    const fallback = slot
      ? (slot.list ?? (slot.fallback && nameOf(slot.fallback)))
      : schema.safeParse(undefined).data;
    return {
      name,
      allowed: slot
        ? `a ${slot.list ? 'list of modules' : 'module'} in the role ${slot.role}`
        : (allowedBy(schema) ?? 'a value'),
      fallback:
        fallback === undefined || typeof fallback === 'string'
          ? fallback
          : JSON.stringify(fallback),
      description,
      aliases,
    };
  });
}

function nameOf(config: ModuleConfig): unknown {
  return typeof config === 'function' ? config.name : config;
}
