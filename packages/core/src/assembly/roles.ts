import type * as Interfaces from '../interfaces';

/** The method by which a class shows that it plays each role. */
export const ROLE_METHODS = {
  GlobalOptimizer: 'optimize',
  LocalOptimizer: 'search',
  LineSearch: 'searchLine',
  Clusterizer: 'createClusters',
  Sampler: 'createSequence',
  Penalty: 'penalize',
  Evaluator: 'evaluate',
  Member: 'takeTurn',
} as const;

export type Role = keyof typeof ROLE_METHODS;

export interface RoleInterfaces {
  GlobalOptimizer: Interfaces.GlobalOptimizer;
  LocalOptimizer: Interfaces.LocalOptimizer;
  LineSearch: Interfaces.LineSearch;
  Clusterizer: Interfaces.Clusterizer;
  Sampler: Interfaces.Sampler;
  Penalty: Interfaces.Penalty;
  Evaluator: Interfaces.Evaluator;
  Member: Interfaces.Member;
}

export const ROLES = Object.keys(ROLE_METHODS) as Role[];

/**
 * What a constructor can ask for with `@inject`: its parameters, and its collaborators by role.
 * They are strings so that two installed copies of the package agree on them.
 */
export const Tokens = {
  Parameters: 'globalts.Parameters',
  GlobalOptimizer: 'globalts.GlobalOptimizer',
  LocalOptimizer: 'globalts.LocalOptimizer',
  LineSearch: 'globalts.LineSearch',
  Clusterizer: 'globalts.Clusterizer',
  Sampler: 'globalts.Sampler',
  Penalty: 'globalts.Penalty',
  Evaluator: 'globalts.Evaluator',
  Member: 'globalts.Member',
} as const;

export function plays(object: unknown, role: Role): boolean {
  return (
    typeof (object as Record<string, unknown> | undefined)?.[ROLE_METHODS[role]] === 'function'
  );
}

export function roleOf({ prototype }: { prototype: unknown }): Role | undefined {
  return ROLES.find((role) => plays(prototype, role));
}
