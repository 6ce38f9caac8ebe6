import { InputError } from '@globalts/core';
import { MAX_THREADS, parseValue, quote } from '@globalts/core/runtime';
import { z } from 'zod';
import { SUITES } from './built-in-suites';
import { DEFAULT_PRECISION } from './call-counter';

const count = z.int().min(1);
const USUAL_ROUNDS = [30, 100];
const MOST_REPEATS = 10_000;
const MOST_VARIABLES = 1000;

const schema = z.object({
  /** Names of modules and paths of configs; none stands for the default optimizer. */
  optimizer: z.array(z.string()).default([]),
  /** Evaluations per variable, or with `workers` rounds. */
  budget: z.array(count.max(1e9)).default([100, 1000]),
  /** Simulated workers, on which each evaluation takes one round: exactly, or on average if uneven. */
  workers: count.max(4096).optional(),
  uneven: z.boolean().default(false),
  unordered: z.boolean().default(false),
  seeds: count.max(MOST_REPEATS).default(3),
  firstSeed: z.int().default(1),
  instances: count.max(MOST_REPEATS).optional(),
  firstInstance: z.int().optional(),
  dimensions: z.array(count.max(MOST_VARIABLES)).optional(),
  only: z.string().optional(),
  precision: z.number().positive().default(DEFAULT_PRECISION),
  threads: count.max(MAX_THREADS).default(1),
});

export type BenchSettings = z.input<typeof schema>;

/** A whole benchmark as plain data, from which every thread builds the same problems. */
export interface Plan extends z.output<typeof schema> {
  readonly suites: readonly string[];
}

const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;

function checkList({ element }: z.ZodArray<z.ZodType>, list: unknown[], flag: string): void {
  for (const [i, item] of list.entries()) {
    parseValue(element, item, flag);
    if (list.indexOf(item) < i) throw new InputError(`${flag}: ${quote(item)} is given twice.`);
  }
}

export function planOf(suites: readonly string[], settings: BenchSettings): Plan {
  const entries = Object.entries(schema.shape).map(([name, field]) => {
    const value = settings[name as keyof BenchSettings];
    if (Array.isArray(value))
      checkList(field.unwrap() as z.ZodArray<z.ZodType>, value, flagOf(name));
    return [name, parseValue(field, value, flagOf(name))];
  });
  const plan = { ...Object.fromEntries(entries), suites } as Plan;
  if (plan.uneven && plan.workers === undefined)
    throw new InputError('--uneven says how long evaluations take, so it needs --workers.');
  const usual = suites.map((name) => SUITES.get(name.toLowerCase())?.budgets ?? plan.budget);
  const isAgreed = usual.length > 0 && usual.every((budgets) => budgets.join() === usual[0].join());
  const budget =
    plan.workers === undefined ? (isAgreed ? [...usual[0]] : plan.budget) : USUAL_ROUNDS;
  return settings.budget === undefined ? { ...plan, budget } : plan;
}

export function countFrom(first: number, length: number): number[] {
  return Array.from({ length }, (_, i) => first + i);
}
