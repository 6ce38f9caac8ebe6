import type { Bounds } from './bounds';

/** What a format in a template leaves of a variable: so many decimals, or so many significant digits. */
export type Rounding = { readonly decimals: number } | { readonly digits: number };

export function round(x: number, rounding: Rounding): number {
  if ('digits' in rounding) return Number(x.toPrecision(rounding.digits));
  return Number(x.toFixed(rounding.decimals)) + 0;
}

/** The worth of the last digit that is kept at `x`. */
export function unitAt(x: number, rounding: Rounding): number {
  if ('decimals' in rounding) return 10 ** -rounding.decimals;
  return x === 0 ? 0 : 10 ** (Math.floor(Math.log10(Math.abs(x))) + 1 - rounding.digits);
}

/** The widest range within this one whose ends survive the rounding. It is empty if no number does. */
export function roundInward([min, max]: Bounds[number], rounding: Rounding): Bounds[number] {
  const inward = (end: number, sign: number) => {
    if (!Number.isFinite(end)) return end;
    const nearest = round(end, rounding);
    return sign * (nearest - end) >= 0
      ? nearest
      : round(nearest + sign * unitAt(end, rounding), rounding);
  };
  return [inward(min, 1), inward(max, -1)];
}
