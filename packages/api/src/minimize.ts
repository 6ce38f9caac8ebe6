import type { Answer, Variable, Variables } from '@globalts/core';
import type { AnyVariables, OutputSpec } from '@globalts/core/runtime';
import { carryOut } from './carry-out';
import { journalOf } from './checkpoint';
import { checkOptions, type MinimizeOptions } from './options';
import type { Platform } from './platform';
import { prepare } from './prepare';
import { readSource, type ProblemSource } from './problem';
import type { GoalName, OutputsOf, PointOf, Result } from './types';

type Named<Name extends string> = Record<Name, number>;
type WithOutputs<Name extends string> = { readonly outputs?: Readonly<Record<Name, OutputSpec>> };

export interface Minimize {
  /**
   * Finds the lowest point of a function of named variables, and the other minima met on the way.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <Name extends string, A extends Answer = Answer, Derived extends string = never>(
    problem: ProblemSource<NoInfer<Named<Name>>, A>,
    options: MinimizeOptions<NoInfer<Named<Name>>, NoInfer<GoalName<A> | Derived>> &
      WithOutputs<Derived> & {
        readonly variables: Variables<Name, Variable & { readonly when?: undefined }>;
      },
  ): Promise<Result<Named<Name>, OutputsOf<A> & Named<Derived>>>;
  /**
   * Finds the lowest point of a function of named variables, some of which have choices, values or conditions.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <const V extends AnyVariables, A extends Answer = Answer, Derived extends string = never>(
    problem: ProblemSource<NoInfer<PointOf<V>>, A>,
    options: MinimizeOptions<NoInfer<PointOf<V>>, NoInfer<GoalName<A> | Derived>> &
      WithOutputs<Derived> & { readonly variables: V },
  ): Promise<Result<PointOf<V>, OutputsOf<A> & Named<Derived>>>;
  /**
   * Finds the lowest point of a function in a box, and the other minima met on the way. For a
   * problem file that names its variables, give the type of `x` as the type argument.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <X extends object = number[], A extends Answer = Answer, Derived extends string = never>(
    problem: ProblemSource<NoInfer<X>, A>,
    options?: MinimizeOptions<NoInfer<X>, NoInfer<GoalName<A> | Derived>> & WithOutputs<Derived>,
  ): Promise<Result<X, OutputsOf<A> & Named<Derived>>>;
}

export function createMinimize(platform: Platform): Minimize {
  return (async (source: ProblemSource, given: object = {}) => {
    const checked = checkOptions(given);
    const options = { ...checked, journal: await journalOf(checked, platform) };
    const preparation = await prepare(await readSource(source, platform), options, platform);
    return carryOut(preparation, options, platform);
  }) as Minimize;
}
