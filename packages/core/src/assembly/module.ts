import { z } from 'zod';
import type { ShardState } from '../interfaces';
import type { Role } from './roles';

/** A class that implements one of the interfaces. Built-in modules are declared in no other way. */
export interface ModuleClass {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each class asks for its own
  new (...injected: any[]): object;
  readonly name: string;
  readonly prototype: unknown;
  /** One sentence for `globalts modules`. */
  readonly description?: string;
  /** Other names by which a config may call it. */
  readonly aliases?: readonly string[];
  /** Its parameters and slots. */
  readonly parameters?: z.ZodObject;
  /** For a global optimizer that calls `run.openShard`. */
  createShard?(setup: never): ShardState;
}

/** A module by name, path or class, alone or with parameters. */
export type ModuleConfig = string | ModuleClass | ConfigTree;

export interface ConfigTree {
  readonly module: string | ModuleClass;
  readonly [parameter: string]: unknown;
}

export interface Slot {
  readonly role: Role;
  /** Absent if the slot may stay empty. */
  readonly fallback: ModuleConfig | undefined;
  /** Present if the slot holds a list of modules: the list that it holds by default. */
  readonly list?: readonly unknown[];
}

/** What globalts reads from a parameter's `.meta()`, beside its description. */
export interface ParameterMeta {
  readonly description?: string;
  readonly aliases?: readonly string[];
  readonly slot?: Slot;
  /** It says only when a run ends or what it lists, so a journal may be resumed under another value. */
  readonly isStoppingRule?: boolean;
  /** It may hold a password, so logs, journals and reports leave it out. */
  readonly secret?: boolean;
}

/** Declares, among a module's parameters, a collaborator and the module that fills it by default. */
export function slot(role: Role, fallback?: ModuleConfig) {
  return z.unknown().meta({ slot: { role, fallback } }).optional();
}

/** Declares a list of collaborators. An item that names no module gives parameters to `fallback`. */
export function slots(role: Role, fallback: ModuleConfig, list: readonly object[]) {
  return z.unknown().meta({ slot: { role, fallback, list } }).optional();
}

/** The metadata of a parameter, also where it was attached before `.default()` or `.optional()`. */
export function metaOf(schema: z.ZodType): ParameterMeta {
  const { innerType } = schema.def as { innerType?: z.ZodType };
  return { ...(innerType && metaOf(innerType)), ...schema.meta() };
}

export function shapeOf(moduleClass: ModuleClass): Record<string, z.ZodType> {
  return moduleClass.parameters?.shape ?? {};
}
