import { byValue, distance, move, subtract, type LocalOptimizer, type Run } from '@globalts/core';
import { VALLEYS } from './tuning';

/**
 * Whether the ground has several long, creased valleys. A descent then goes far without coming to an
 * end. Among ripples it stays near its start, and in a single basin no hill parts it from the best point.
 */
export async function hasValleys(run: Run, descent: LocalOptimizer): Promise<boolean> {
  const { dimension: n, random, box } = run;
  const { best } = run;
  if (!best) return false;
  const samples = await run.evaluate(
    Array.from({ length: VALLEYS.samples(n) }, () => random.pointIn(box)),
  );
  let stuck = 0;
  for (const start of samples.sort(byValue).slice(0, VALLEYS.tries)) {
    const hints = { step: VALLEYS.step, modelsOnly: true };
    const end = await run.search(descent, { start, hints, allowance: VALLEYS.allowance * n });
    const way = distance(start.point, end.point, 'max');
    const isFar = way > VALLEYS.far;
    if (way < VALLEYS.near) stuck++;
    if ((end.converged && !isFar) || stuck === VALLEYS.mostStuck) return false;
    if (!isFar || end.converged) continue;
    const between = await run.evaluate(
      VALLEYS.between.map((share) => move(end.point, subtract(best.point, end.point), share, box)),
    );
    if (between.some(({ value }) => value > Math.max(end.value, best.value))) return true;
  }
  return false;
}
