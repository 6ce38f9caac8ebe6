// Fits the rates of a two-compartment model of a drug to measurements:  globalts run ode.ts
// The drug passes from the gut into the blood, and is cleared from there at a rate that saturates.
// The measurements are synthetic: dose 12, uptake 0.15, clearance 0.2 and saturation 4, with noise of 0.05.
import { readFileSync } from 'node:fs';

const [, ...lines] = readFileSync(new URL('concentrations.csv', import.meta.url), 'utf8')
  .trim()
  .split('\n');
const measurements = lines.map((line) => line.split(',').map(Number));

export const variables = {
  dose: { min: 0, max: 100 },
  uptake: { min: 1e-3, max: 2, log: true },
  clearance: { min: 1e-3, max: 2, log: true },
  saturation: { min: 0.5, max: 100, log: true },
};

type Rates = Record<keyof typeof variables, number>;
type State = readonly number[];

const STEPS_PER_INTERVAL = 20;

function slopeOf([gut, blood]: State, { uptake, clearance, saturation }: Rates): State {
  return [-uptake * gut, uptake * gut - (clearance * blood) / (saturation + blood)];
}

/** The classical Runge–Kutta method. Its steps are fixed, so the result is smooth in the rates. */
function advance(state: State, minutes: number, rates: Rates): State {
  const along = (slope: State, share: number) =>
    slopeOf(
      state.map((x, i) => x + share * minutes * slope[i]),
      rates,
    );
  const first = slopeOf(state, rates);
  const second = along(first, 0.5);
  const third = along(second, 0.5);
  const fourth = along(third, 1);
  return state.map(
    (x, i) => x + (minutes * (first[i] + 2 * (second[i] + third[i]) + fourth[i])) / 6,
  );
}

export default function compare(rates: Rates): { residuals: number[] } {
  let [now, state]: [number, State] = [0, [rates.dose, 0]];
  const residuals = measurements.map(([minutes, concentration]) => {
    for (let step = 0; step < STEPS_PER_INTERVAL; step++)
      state = advance(state, (minutes - now) / STEPS_PER_INTERVAL, rates);
    now = minutes;
    return state[1] - concentration;
  });
  return { residuals };
}
