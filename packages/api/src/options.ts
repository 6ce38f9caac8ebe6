import type { RawCandidate } from '@globalts/annealing';
import {
  InputError,
  type Bounds,
  type Constraints,
  type Limit,
  type Logger,
  type ModuleConfig,
  type Objective,
  type Progress,
} from '@globalts/core';
import {
  MAX_THREADS,
  parseOptions,
  quote,
  type AnyVariables,
  type DataSpec,
  type GoalSpec,
  type Loss,
  type OutputSpecs,
} from '@globalts/core/runtime';
import { z } from 'zod';

export const MAX_PARALLELISM = 4096;

export interface MinimizeOptions<
  X = number[],
  Output extends string = string,
> extends Constraints<X> {
  /** `[min, max]` for each variable. A problem file may give them instead. */
  readonly bounds?: readonly (readonly number[])[];
  /** In place of `bounds`. The objective and the constraints then get, and `x` is, an object by name. */
  readonly variables?: AnyVariables;
  /** The output to optimise. A list minimises several, and `{ cost: 'min', yield: 'max' }` gives directions. */
  readonly goal?: GoalSpec<Output>;
  /** Limits on the objective's outputs, by name. */
  readonly constraints?: Readonly<Partial<Record<Output, Limit>>>;
  /** Outputs that follow from others by a formula, and for a program where each number stands. */
  readonly outputs?: OutputSpecs;
  /** Comparisons of variables, such as `'span * chord <= 12'`. No point that breaks one is evaluated. */
  readonly requires?: readonly string[];
  /** Measurements, which the answer's list `predicted` is compared with. */
  readonly data?: DataSpec;
  /** How much a large residual counts. The last two resist outliers. */
  readonly loss?: Loss;
  /** The value is a negative log-likelihood, and `result.fit` has the errors from its curvature. */
  readonly likelihood?: boolean;
  /** Looks for the highest value instead. */
  readonly maximize?: boolean;
  /** One point gives different values. `value` is then the mean of fresh repeats at `x`. */
  readonly noisy?: boolean;
  /** A module's name, a config tree, or the path of an XML or JSON config. */
  readonly optimizer?: ModuleConfig;
  /** Never exceeded. Without this or `maxSeconds` a run ends after a million at the latest. */
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  /** The run ends when its best point, or its front, has not improved for so many evaluations. */
  readonly stallEvaluations?: number;
  /** The run ends at a feasible value at or below this, or at or above it when maximising. */
  readonly target?: number;
  /** Ends the run within a second; it still resolves, to the best point so far. */
  readonly signal?: AbortSignal;
  /** Ends the run too, but first waits for the evaluations that are under way. */
  readonly stopSignal?: AbortSignal;
  /** Drawn and reported if it is left out. */
  readonly seed?: number;
  /** Evaluated first. */
  readonly start?: Readonly<X>;
  /** Several points that are evaluated first, and searched from. */
  readonly starts?: readonly Readonly<X>[];
  /** Earlier evaluations, which cost no budget: the path of a CSV file or of another run's journal, or a list of paths and evaluations. */
  readonly known?:
    | string
    | URL
    | readonly (string | URL | ({ readonly x: Readonly<X> } & Readonly<Record<string, unknown>>))[];
  /** The `candidates` of an earlier result. Ssa then only filters them, without a new search. */
  readonly candidates?: readonly RawCandidate<X>[];
  /** More than one needs the objective as `{ module: path }`. For a command, how many run at once. */
  readonly threads?: number;
  /** Pieces of work in flight; the number of workers by default. It affects the result. */
  readonly parallelism?: number;
  /** `false` keeps workers busier when evaluations differ in length, but no longer repeats exactly. */
  readonly ordered?: boolean;
  /** A `redis://` URL. The points are then evaluated by the `globalts worker`s that serve it. */
  readonly queue?: string;
  /** A file that records every evaluation. If it exists, the run resumes from it. */
  readonly journal?: string | URL;
  /** Resumes although the objective's source or command was edited: its values are the same. */
  readonly sameProblem?: boolean;
  /** On resuming, forgets the points that crashed, timed out or threw, as after an outage. */
  readonly retryFailed?: boolean;
  /** Whether a point is evaluated only once. It is on for commands and integer variables; turn it off for noisy ones. */
  readonly cache?: boolean;
  /** An evaluation that takes longer is ended, and its point has failed. */
  readonly timeoutSeconds?: number;
  /** How long to wait for a simulator that is down, before the run stops. */
  readonly outageSeconds?: number;
  /** Whether an exception from the objective ends the run, the default, or marks a failed point. */
  readonly onError?: 'stop' | 'skip';
  /** Called about ten times a second, and once at the end. */
  readonly onProgress?: (progress: Progress<X>) => void;
  /** Receives the resolved parameters and the course of the run. */
  readonly logger?: Logger;
}

const isFunction = (value: unknown) => typeof value === 'function';
const expecting = <T>(expected: string, test: (value: unknown) => boolean) =>
  z.custom<T>(test, `expected ${expected}`).optional();
const functions = expecting<readonly Objective[]>(
  'an array of functions',
  (list) => Array.isArray(list) && list.every(isFunction),
);
const has =
  (...methods: string[]) =>
  (value: unknown) =>
    methods.every((name) => isFunction((value as Record<string, unknown> | null)?.[name]));

const schema = z.object({
  // These are checked where they meet the problem and the modules.
  bounds: z.custom<Bounds>().optional(),
  variables: z.custom<AnyVariables>().optional(),
  start: z.custom<object>().optional(),
  optimizer: z.custom<ModuleConfig>().optional(),
  goal: z.custom<GoalSpec>().optional(),
  constraints: z.custom<object>().optional(),
  outputs: z.custom<object>().optional(),
  requires: z.custom<object>().optional(),
  data: z.custom<object>().optional(),
  loss: z.custom<string>().optional(),
  likelihood: z.boolean().optional(),
  maximize: z.boolean().optional(),
  noisy: z.boolean().optional(),
  inequalities: functions,
  equalities: functions,
  maxEvaluations: z.int().min(1).optional(),
  maxSeconds: z.number().positive().optional(),
  stallEvaluations: z.int().min(1).optional(),
  target: z.number().optional(),
  signal: expecting<AbortSignal>('an AbortSignal', has('addEventListener')),
  stopSignal: expecting<AbortSignal>('an AbortSignal', has('addEventListener')),
  seed: z.int().optional(),
  starts: z.custom<object>().optional(),
  known: expecting<string | URL | readonly unknown[]>(
    'a list of evaluations, or the path of a file',
    (given) =>
      Array.isArray(given) || (typeof given === 'string' && given !== '') || given instanceof URL,
  ),
  candidates: expecting<readonly RawCandidate[]>("a result's candidates", Array.isArray),
  threads: z.int().min(1).max(MAX_THREADS).optional(),
  parallelism: z.int().min(1).max(MAX_PARALLELISM).optional(),
  ordered: z.boolean().default(true),
  // The URL is checked where it is used, so that no message here can show its password.
  queue: z.string().optional(),
  journal: expecting<string | URL>(
    'the path of a file',
    (path) => (typeof path === 'string' && path !== '') || path instanceof URL,
  ),
  sameProblem: z.boolean().default(false),
  retryFailed: z.boolean().default(false),
  cache: z.boolean().optional(),
  timeoutSeconds: z.number().positive().optional(),
  outageSeconds: z.number().min(0).optional(),
  onError: z.enum(['stop', 'skip']).default('stop'),
  onProgress: expecting<(progress: Progress<unknown>) => void>('a function', isFunction),
  logger: expecting<Logger>('a logger with debug, info and warn', has('debug', 'info', 'warn')),
} satisfies Record<keyof MinimizeOptions, z.ZodType>);

export type Options = z.output<typeof schema>;

export function checkOptions(options: unknown): Options {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(
      `The second argument must be an object of options, such as { bounds: [[-5, 5]] }; received ${quote(options)}.`,
    );
  }
  return parseOptions(schema, options);
}
