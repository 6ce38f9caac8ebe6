import { functions } from '@globalts/problems';

const MILLISECONDS = 0.065;

export default function briefRastrigin(x: number[]): number {
  for (const end = performance.now() + MILLISECONDS; performance.now() < end;);
  return functions.rastrigin(x);
}
