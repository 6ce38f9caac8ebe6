import { quote, type GoalTerms, type NamedLimit, type VariableKind } from '@globalts/core/runtime';
import type { Header, RunIdentity } from './format';

export interface RunRequest extends RunIdentity {
  /** Only if the user named them. */
  readonly seed: number | undefined;
  readonly parallelism: number | undefined;
  /** The optimizer's parameters that may differ from the recorded ones. */
  readonly stoppingRules: readonly string[];
}

/** These only say when or where a run ends, so a run may be continued under others. */
const LIMITS =
  /^(maxNumberOf\w+|maxRuntimeInSeconds|knownGlobalOptimumValue|threadCount|evaluator(\..*)?)$/;

/** The first way in which the request is not the run that the journal recorded, in words. */
export function differenceFrom(recorded: Header, request: RunRequest): string | undefined {
  const then = recorded.problem;
  // Exports are part of the source, which is compared by its hash. Version 1 did not read them.
  const now = request.problem.exported
    ? { ...request.problem, goal: then.goal, goals: then.goals, limits: then.limits }
    : request.problem;
  const facts: [name: string, then: unknown, now: unknown][] = [
    ['the command', then.command, now.command],
    ...Object.keys(then.wiring ? { ...then.wiring, ...now.wiring } : {}).map(
      (name): [string, unknown, unknown] => [
        name,
        inShort(then.wiring?.[name]),
        inShort(now.wiring?.[name]),
      ],
    ),
    ['requires', then.requires, now.requires],
    ['the number of variables', then.bounds.length, now.bounds.length],
    ...then.bounds.map((range, i): [string, unknown, unknown] => [
      then.variables ? `the range of ${quote(then.variables[i].name)}` : `bounds[${i}]`,
      range,
      now.bounds[i],
    ]),
    ...then.bounds.map((_, i): [string, unknown, unknown] => [
      `variable ${i + 1}`,
      describe(then.variables?.[i]),
      describe(now.variables?.[i]),
    ]),
    ...(['choices', 'values', 'step', 'when'] as const).flatMap((field) =>
      (then.variables ?? []).map((kind, i): [string, unknown, unknown] => [
        `the field ${field} of ${quote(kind.name)}`,
        kind[field],
        now.variables?.[i]?.[field],
      ]),
    ),
    ['the number of measurements', then.data?.measured.length, now.data?.measured.length],
    ...(['measured', 'errors'] as const).map((list): [string, unknown, unknown] => {
      const [before, after] = [then, now].map(({ data }) => data?.[list] ?? []);
      const k = Math.max(
        before.findIndex((entry, row) => entry !== after[row]),
        0,
      );
      return [`${list}[${k}] of the data`, before.at(k), after.at(k)];
    }),
    ['loss', then.loss, now.loss],
    ['noisy', then.noisy, now.noisy],
    ['goal', goalOf(then), goalOf(now)],
    ['maximize', then.maximize, now.maximize],
    ...[...(then.limits ?? []), ...(now.limits ?? [])].map(
      ({ name }): [string, unknown, unknown] => [
        `the constraint on ${quote(name)}`,
        describeLimit(then.limits, name),
        describeLimit(now.limits, name),
      ],
    ),
    ['the number of inequalities', then.inequalities, now.inequalities],
    ['the number of equalities', then.equalities, now.equalities],
    ['start', recorded.start, request.start],
    ['starts', recorded.starts, request.starts],
    ['seed', recorded.seed, request.seed ?? recorded.seed],
    ['parallelism', recorded.parallelism, request.parallelism ?? recorded.parallelism],
    ['ordered', recorded.ordered, request.ordered],
    ['cache', recorded.cache, request.cache],
  ];
  // A default that changed between releases is no other config: the run goes on, with a warning if it strays.
  for (const path of new Set([...request.chosen, ...recorded.chosen])) {
    if (!LIMITS.test(path) && !request.stoppingRules.includes(path))
      facts.push([
        `the optimizer's ${path}`,
        entryAt(recorded.config, path),
        entryAt(request.config, path),
      ]);
  }

  const difference = facts.find(([, a, b]) => JSON.stringify(a) !== JSON.stringify(b));
  const show = (value: unknown) => (value === undefined ? 'not set' : quote(value));
  return (
    difference && `${difference[0]} was ${show(difference[1])} and is now ${show(difference[2])}`
  );
}

const goalOf = ({ goal, goals }: GoalTerms) =>
  goals?.map(({ name, direction }) => `${direction} ${name}`).join(', ') ?? goal;

const inShort = (value: unknown) => (typeof value === 'object' ? JSON.stringify(value) : value);

function describe(kind: VariableKind | undefined): string | undefined {
  return (
    kind && [kind.name, kind.integer && 'integer', kind.log && 'log'].filter(Boolean).join(', ')
  );
}

function describeLimit(
  limits: readonly NamedLimit[] | undefined,
  name: string,
): string | undefined {
  const limit = limits?.find((candidate) => candidate.name === name);
  const parts = Object.entries(limit ?? {}).filter(([field]) => field !== 'name');
  return limit && parts.map((part) => part.join(' ')).join(', ');
}

function entryAt(tree: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce((node, key) => (node as Record<string, unknown> | undefined)?.[key], tree);
}
