import { nodePlatform } from '@globalts/api/internal';
import type { ModuleConfig } from '@globalts/core';
import {
  assemble,
  inlineConfig,
  resolveConfig,
  type Blueprint,
  type Role,
  type RoleInterfaces,
} from '@globalts/core/runtime';

/** One test, for any runner: `test(check.name, check.run)`. */
export interface Check {
  readonly name: string;
  /** Rejects, saying what is wrong, unless the module conforms. */
  readonly run: () => Promise<void>;
}

export interface CheckOptions {
  /** How near to 0 the module must bring a sum of squares within the budget; 1e-4 by default. */
  readonly precision?: number;
  /** The evaluations of a run in an optimizer's checks; 3000 by default. A costly method may need fewer. */
  readonly budget?: number;
}

export const DEFAULT_BUDGET = 3000;
export const DEFAULT_PRECISION = 1e-4;

export function checksFrom(bodies: Record<string, () => Promise<void>>): Check[] {
  return Object.entries(bodies).map(([name, run]) => ({ name, run }));
}

export function resolve(config: ModuleConfig, role: Role): Promise<Blueprint> {
  return resolveConfig(inlineConfig(config, role), role, nodePlatform.catalog);
}

/** Builds a module, with its defaults and collaborators, as a run would. */
export async function build<R extends Role>(
  config: ModuleConfig,
  role: R,
): Promise<RoleInterfaces[R]> {
  return assemble(await resolve(config, role), role);
}

export const DIFFERENT_RESULT =
  'The same seed gave another result. Draw numbers only from the given random, read no clock, and keep no state between searches.';
