import { workerData } from 'node:worker_threads';
import { Random } from '@globalts/core';
import problem from './costly-rastrigin';

// Points that change from call to call, as an optimizer's do.
const random = new Random(1);
for (let i = 0; i < (workerData as number); i++)
  problem.objective(problem.bounds.map(([min, max]) => random.between(min, max)));
