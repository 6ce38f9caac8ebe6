import { once } from 'node:events';
import { FailedPoint, type Measure } from '@globalts/core';
import {
  isPromise,
  measureOf,
  messageOf,
  packed,
  withTimeout,
  type Fault,
  type Problem,
} from '@globalts/core/runtime';
import { JobWorker, type WorkerPlatform } from './job-worker';
import type { Replies, Request, Response, Task, WorkerSetup } from './protocol';

/** Makes the default export of a worker file. */
export function serve(platform: WorkerPlatform) {
  let opened: { problem: Problem; terms: WorkerSetup['terms']; measure: Measure } | undefined;
  let jobs: JobWorker | undefined;

  async function answer(request: Request): Promise<Replies[keyof Replies]> {
    if (request.kind === 'open') {
      const { problem: stated, terms } = request.setup;
      const problem = { ...stated, code: await platform.loadCode(stated.script ?? '') };
      const measure = withTimeout(measureOf(problem, terms), terms.timeoutSeconds);
      opened = { problem, terms, measure };
      return undefined;
    }
    if (!opened) throw new Error('The thread has not been opened.');
    if (request.kind === 'evaluate') {
      const startTime = performance.now();
      const pending = opened.measure(packed(request.x));
      const outcome = await pending;
      const milliseconds = performance.now() - startTime;
      return { outcome, wasAsynchronous: isPromise(pending), milliseconds };
    }
    if (request.kind === 'prepare') {
      jobs = await JobWorker.prepare(opened.problem, opened.terms, request, platform);
      return undefined;
    }
    if (!jobs) throw new Error('The thread has not been prepared for jobs.');
    const reply = await jobs.advance(request);
    return { ...reply, fault: sendable(reply.fault) };
  }

  return (port: Task) => {
    const send = (response: Response) => port.postMessage(response);
    port.on('message', (request: Request) => {
      const { id } = request;
      answer(request)
        .then((reply) => send({ id, reply }))
        .catch((error: unknown) =>
          send(
            error instanceof FailedPoint
              ? { id, failure: error.message }
              : { id, error: cloneable(error) },
          ),
        );
    });
    return once(port, 'close');
  };
}

function cloneable(error: unknown): unknown {
  try {
    return structuredClone(error);
  } catch {
    return new Error(messageOf(error));
  }
}

function sendable(fault: Fault | undefined): Fault | undefined {
  return fault && 'cause' in fault ? { ...fault, cause: cloneable(fault.cause) } : fault;
}
