import { once } from 'node:events';
import { FailedPoint } from '@globalts/core';
import { messageOf, type Fault } from '@globalts/core/runtime';
import type { Replies, Request, Response, Task } from './protocol';
import { LogWriter } from './shared-log';
import { Worker, type Equipment } from './worker';

/** Makes the default export of a worker file. `equip` is given the recipe of the pool's setup. */
export function serve(equip: (recipe: never) => Promise<Equipment>) {
  let worker: Worker | undefined;

  async function answer(request: Request): Promise<Replies[keyof Replies]> {
    if (request.kind === 'open') {
      const { setup, log } = request;
      worker = new Worker(
        await equip(setup.recipe as never),
        setup,
        new LogWriter(log, setup.haltValue),
      );
      return undefined;
    }
    if (!worker) throw new Error('The thread has not been opened.');
    if (request.kind === 'evaluate') return worker.evaluate(request);
    const reply = await worker.advance(request);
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
