import { Console } from 'node:console';
import type { Plan } from './plan';
import type { BenchProblem } from './problem';
import { loadProblems } from './suites';
import type { Trace } from './call-counter';
import { runTrial, type Assignment } from './trial';

// What an objective prints must not mix with the report.
globalThis.console = new Console(process.stderr);

// The pool would wait for ever for a thread that has left without a word.
process.exit = (code) => {
  throw new Error(`It called process.exit(${code ?? ''}).`);
};

let problems: Promise<BenchProblem[]> | undefined;

export default async function work([plan, assignment]: [Plan, Assignment]): Promise<Trace> {
  problems ??= loadProblems(plan);
  return runTrial((await problems)[assignment.problem], assignment);
}
