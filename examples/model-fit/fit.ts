// Fits an uptake-and-decay curve by least squares:  globalts run fit.ts
// The measurements are synthetic: dose 12, uptake 0.15 and decay 0.01, with noise of 0.08.
import { readFileSync } from 'node:fs';

const [, ...lines] = readFileSync(new URL('measurements.csv', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const measurements = lines.map((line) => line.split(',').map(Number));

export const variables = {
  dose: { min: 0, max: 100 },
  // Rates are known only by their order of magnitude.
  uptake: { min: 1e-3, max: 10, log: true },
  decay: { min: 1e-5, max: 1, log: true },
};

export default function squaredError({
  dose,
  uptake,
  decay,
}: Record<keyof typeof variables, number>): number {
  const model = (minutes: number) =>
    dose * (Math.exp(-decay * minutes) - Math.exp(-uptake * minutes));
  return measurements.reduce(
    (sum, [minutes, concentration]) => sum + (model(minutes) - concentration) ** 2,
    0,
  );
}
