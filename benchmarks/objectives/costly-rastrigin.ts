import { bookProblem, shifted } from '@globalts/problems';

const { objective, bounds } = shifted(bookProblem('Rastrigin'), 1);
const repetitions = Number(process.env.REPETITIONS ?? 1);

/** Real work rather than a wait, so that two threads compete for the processor as they would. */
function costly(x: number[]): number {
  let value = 0;
  for (let i = 0; i < repetitions; i++) value = Math.max(value, objective(x));
  return value;
}

export default { objective: costly, bounds };
