import { InputError, type Evaluator } from '@globalts/core';
import type { QueueSetup } from './platform';

export function joinQueue({ url }: QueueSetup): Promise<Evaluator> {
  return Promise.reject(new InputError(`No queue can be reached at ${new URL(url).host}.`));
}
