import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

const require = createRequire(import.meta.url);

type Objective = (x: number[]) => number;

interface NloptRun {
  setMinObjective(objective: Objective, tolerance: number): void;
  setLowerBounds(bounds: number[]): void;
  setUpperBounds(bounds: number[]): void;
  setMaxeval(count: number): void;
  optimize(start: number[]): { value: number };
}

interface Nlopt {
  ready: Promise<void>;
  Algorithm: Record<string, unknown>;
  Optimize: new (algorithm: unknown, dimension: number) => NloptRun;
  GC: { flush(): void };
}

/** Returns a function that runs one of NLopt's algorithms once. */
export async function loadNlopt() {
  const nlopt = require('nlopt-js') as Nlopt;
  await nlopt.ready;
  return (
    algorithm: string,
    objective: Objective,
    bounds: readonly (readonly number[])[],
    start: number[],
    maxEvaluations: number,
    tolerance: number,
  ) => {
    const run = new nlopt.Optimize(nlopt.Algorithm[algorithm], start.length);
    run.setMinObjective(objective, tolerance);
    run.setLowerBounds(bounds.map(([min]) => min));
    run.setUpperBounds(bounds.map(([, max]) => max));
    run.setMaxeval(maxEvaluations);
    const { value } = run.optimize(start);
    nlopt.GC.flush();
    return value;
  };
}

interface Fmin {
  nelderMead: (objective: Objective, start: number[], settings: object) => unknown;
}

/** fmin 0.0.4 assigns an undeclared `i` and cannot be imported, so it is compiled with one in scope. */
export function loadFmin(): Fmin {
  const exports = {};
  const source = readFileSync(require.resolve('fmin'), 'utf8');
  Reflect.apply(compileFunction(`let i;${source}`, ['exports', 'module']), undefined, [
    exports,
    {},
  ]);
  return exports as Fmin;
}
