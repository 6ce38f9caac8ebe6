import { Console } from 'node:console';
import type { Plan } from './plan';
import type { BenchProblem } from './problem';
import { loadProblems } from './suites';
import type { Trace } from './tally';
import { runTrial, type Assignment } from './trial';

// What an objective prints must not mix with the report.
globalThis.console = new Console(process.stderr);

let problems: Promise<BenchProblem[]> | undefined;

export default async function work([plan, assignment]: [Plan, Assignment]): Promise<Trace> {
  problems ??= loadProblems(plan);
  return runTrial((await problems)[assignment.problem], assignment);
}
