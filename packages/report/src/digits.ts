// Numbers with the digits that matter.

export const count = (number: number) => number.toLocaleString('en');

/** A whole part is never cut, as long as it is written out. */
export function rounded(number: number, digits = 7): string {
  const size = Math.abs(number);
  const isLong = size >= 10 ** digits && size < 1e15;
  const short = isLong ? Math.round(number) : Number(number.toPrecision(digits));
  return short !== 0 && size < 1e-4 ? short.toExponential() : String(short);
}

/** A coordinate in a range of this width. A narrow range needs more digits, and the noise around 0 fewer. */
export function withinRange(number: number, width = Infinity): string {
  const size = Math.abs(number);
  if (size < 1e-7 * Math.min(width, 1) && width < 1e6) return rounded(number, 2);
  const extra = Math.ceil(Math.log10(size / width));
  return rounded(number, 7 + (extra > 0 && width > 0 ? Math.min(extra, 9) : 0));
}

/** As in 2.503 ± 0.012: the error has two digits, and the value ends where the error does. */
export function withError(value: number, error: number): string {
  if (!(error > 0 && error < Infinity)) return rounded(value);
  const last = Math.floor(Math.log10(error)) - 1;
  const digits = Math.floor(Math.log10(Math.abs(value) || error)) - last + 1;
  if (digits > 10) return `${rounded(value, 10)} ± ${rounded(error, 2)}`;
  if (last < 0 && last > -8) return `${value.toFixed(-last)} ± ${error.toFixed(-last)}`;
  const short = (number: number, length: number) => rounded(Number(number.toPrecision(length)), 10);
  return `${short(value, Math.max(digits, 1))} ± ${short(error, 2)}`;
}

/** A near miss must not be rounded into a hit. */
export function apartFrom(value: number, limits: readonly number[]): string {
  let digits = 7;
  while (digits < 17 && limits.some((limit) => rounded(value, digits) === rounded(limit, digits)))
    digits++;
  return rounded(value, digits);
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
