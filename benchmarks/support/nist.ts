// NIST's Statistical Reference Datasets for nonlinear regression, read from their .dat files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

type Model = (b: readonly number[], x: number, second: number) => number;

const { atan, cos, exp, log, sin, PI } = Math;
const saturation: Model = (b, x) => b[0] * (1 - exp(-b[1] * x));
const chwirut: Model = (b, x) => exp(-b[0] * x) / (b[1] + b[2] * x);
const lanczos: Model = (b, x) =>
  b[0] * exp(-b[1] * x) + b[2] * exp(-b[3] * x) + b[4] * exp(-b[5] * x);
const gauss: Model = (b, x) =>
  b[0] * exp(-b[1] * x) +
  b[2] * exp(-(((x - b[3]) / b[4]) ** 2)) +
  b[5] * exp(-(((x - b[6]) / b[7]) ** 2));
const cubics: Model = (b, x) =>
  (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6])));
const wave = (x: number, period: number, a: number, b: number) =>
  a * cos((2 * PI * x) / period) + b * sin((2 * PI * x) / period);

const MODELS: Record<string, Model> = {
  Bennett5: (b, x) => b[0] * (b[1] + x) ** (-1 / b[2]),
  BoxBOD: saturation,
  Chwirut1: chwirut,
  Chwirut2: chwirut,
  DanWood: (b, x) => b[0] * x ** b[1],
  ENSO: (b, x) =>
    b[0] + wave(x, 12, b[1], b[2]) + wave(x, b[3], b[4], b[5]) + wave(x, b[6], b[7], b[8]),
  Eckerle4: (b, x) => (b[0] / b[1]) * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
  Gauss1: gauss,
  Gauss2: gauss,
  Gauss3: gauss,
  Hahn1: cubics,
  Kirby2: (b, x) => (b[0] + x * (b[1] + x * b[2])) / (1 + x * (b[3] + x * b[4])),
  Lanczos1: lanczos,
  Lanczos2: lanczos,
  Lanczos3: lanczos,
  MGH09: (b, x) => (b[0] * (x * x + x * b[1])) / (x * x + x * b[2] + b[3]),
  MGH10: (b, x) => b[0] * exp(b[1] / (x + b[2])),
  MGH17: (b, x) => b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
  Misra1a: saturation,
  Misra1b: (b, x) => b[0] * (1 - (1 + (b[1] * x) / 2) ** -2),
  Misra1c: (b, x) => b[0] * (1 - (1 + 2 * b[1] * x) ** -0.5),
  Misra1d: (b, x) => (b[0] * b[1] * x) / (1 + b[1] * x),
  Nelson: (b, x, second) => b[0] - b[1] * x * exp(-b[2] * second),
  Rat42: (b, x) => b[0] / (1 + exp(b[1] - b[2] * x)),
  Rat43: (b, x) => b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
  Roszman1: (b, x) => b[0] - b[1] * x - atan(b[2] / (x - b[3])) / PI,
  Thurber: cubics,
};

export function readNistSets(folder: string) {
  return Object.entries(MODELS).map(([name, model]) => {
    const text = readFileSync(join(folder, `${name}.dat`), 'utf8');
    const numbersIn = (line: string) => line.trim().split(/\s+/).map(Number);
    const table = [...text.matchAll(/^ +b\d+ = (.*)/gm)].map(([, row]) => numbersIn(row));
    const data = text
      .split(/Data:\s+y\s+x.*/)[1]
      .trim()
      .split('\n')
      .map(numbersIn);
    return {
      name,
      certified: Number(/Residual Sum of Squares:\s*(\S+)/.exec(text)?.[1]),
      secondStart: table.map((row) => row[1]),
      deviations: table.map((row) => row[3]),
      // Up to five times the largest of a parameter's starts and its value, on their sides of 0.
      bounds: table.map((row) => [Math.min, Math.max].map((end) => 5 * end(0, ...row.slice(0, 3)))),
      objective: (b: number[]) => ({
        residuals: data.map(
          ([y, x, second]) => (name === 'Nelson' ? log(y) : y) - model(b, x, second),
        ),
      }),
    };
  });
}
