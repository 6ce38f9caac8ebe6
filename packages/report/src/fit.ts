import { rowsOf } from '@globalts/core/runtime';
import type { FitData, Measurement } from './data';
import type { Digest } from './digest';
import type { Findings } from './summary';

const [MOST_MEASUREMENTS, MOST_OUTLIERS, MOST_CORRELATED] = [1500, 300, 16];

/** Student's t at 97.5 %, by Fisher's expansion. With known errors it is that of the normal distribution. */
function quantileFor(freedom: number): number {
  if (freedom < 3) return freedom < 2 ? 12.71 : 4.3;
  return 1.96 + 2.372 / freedom + 2.823 / freedom ** 2 + 3.1 / freedom ** 3;
}

export function fitOf(
  { best, header }: Digest,
  findings: Findings | undefined,
): FitData | undefined {
  const { data } = header.problem;
  const { fit } = findings ?? {};
  const residuals = best?.plainResiduals ?? best?.residuals ?? [];
  if ((residuals.length === 0 && !fit) || !residuals.every(Number.isFinite)) return undefined;
  const rows = data && rowsOf(data);
  const outliers = new Set(fit?.outliers?.slice(0, MOST_OUTLIERS));
  const quantile = quantileFor(data?.errors ? Infinity : (fit?.degreesOfFreedom ?? 0));
  const stride = Math.ceil(residuals.length / MOST_MEASUREMENTS);
  const measurements = residuals.flatMap((residual, k): Measurement[] => {
    const row = rows?.[k] ?? k;
    if (k % stride !== 0 && !outliers.has(row)) return [];
    const place = { at: data?.at?.[row] ?? row, residual, isOutlier: outliers.has(row) };
    if (!data) return [place];
    const [measured, error] = [data.measured[row] ?? NaN, data.errors?.[row] ?? undefined];
    const band = quantile * (fit?.modelErrors?.[row] ?? NaN) || undefined;
    return [{ ...place, measured, error, band, model: measured + residual * (error ?? 1) }];
  });
  return {
    measurements: measurements.sort((a, b) => a.at - b.at),
    labels: {
      at: data?.labels?.at ?? (data?.at ? 'at' : 'position in the list'),
      measured: data && (data.labels?.measured ?? 'measured'),
      residual: data?.errors ? 'residual, in errors' : 'residual',
    },
    count: residuals.length,
    ...strongestIn(fit?.correlations ?? []),
  };
}

function strongestIn(
  matrix: readonly (readonly (number | null)[])[],
): Pick<FitData, 'correlated' | 'correlations'> {
  const strengthOf = (i: number) =>
    Math.max(...matrix[i].map((entry, j) => (i === j || entry === null ? -1 : Math.abs(entry))));
  const correlated = [...matrix.keys()]
    .filter((i) => strengthOf(i) >= 0)
    .sort((a, b) => strengthOf(b) - strengthOf(a))
    .slice(0, MOST_CORRELATED)
    .sort((a, b) => a - b);
  const correlations = correlated.map((i) => correlated.map((j) => matrix[i][j]));
  return { correlated, correlations };
}
