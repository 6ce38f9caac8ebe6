import { FailedPoint, type Measure } from '@globalts/core';
import {
  isPromise,
  measureOf,
  messageOf,
  packed,
  ShardHost,
  withTimeout,
  type Problem,
} from '@globalts/core/runtime';
import { JobWorker, type WorkerPlatform } from './job-worker';
import type { Tasks, WorkerSetup } from './protocol';

/** Makes the default export of a worker file. The tasks come in the order of their declaration. */
export function serve(platform: WorkerPlatform): Tasks {
  let opened: { problem: Problem; terms: WorkerSetup['terms']; measure: Measure };
  let jobs: JobWorker;
  const shards = new ShardHost(platform.catalog);
  // Ctrl-C reaches a child process too, but whether its evaluation may finish is the run's decision.
  if (process.send) process.on('SIGINT', () => undefined);

  return {
    async open({ problem: stated, terms }) {
      const problem = { ...stated, code: await platform.loadCode(stated.script ?? '') };
      const measure = withTimeout(measureOf(problem, terms), terms.timeoutSeconds);
      opened = { problem, terms, measure };
    },
    async evaluate(x) {
      const startTime = performance.now();
      try {
        const pending = opened.measure(packed(x));
        const outcome = await pending;
        const milliseconds = performance.now() - startTime;
        // An answer that cannot be sent would take the worker down.
        const sent = typeof outcome === 'number' ? outcome : structuredClone(outcome);
        return { outcome: sent, wasAsynchronous: isPromise(pending), milliseconds };
      } catch (error) {
        return error instanceof FailedPoint
          ? { failure: error.message }
          : { error: cloneable(error) };
      }
    },
    async prepare(terms) {
      jobs = await JobWorker.prepare(opened.problem, opened.terms, terms, platform);
    },
    async advance(lease) {
      const { fault, ...reply } = await jobs.advance(lease);
      const sent = fault && 'cause' in fault ? { ...fault, cause: cloneable(fault.cause) } : fault;
      return { ...reply, fault: sent };
    },
    consult: (call) => shards.answer(call),
  };
}

function cloneable(error: unknown): unknown {
  try {
    return structuredClone(error);
  } catch {
    return new Error(messageOf(error));
  }
}
