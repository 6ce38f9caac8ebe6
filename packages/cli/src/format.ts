export const count = (number: number) => number.toLocaleString('en');

export const rounded = (number: number) =>
  String(Number.isSafeInteger(number) ? number : Number(number.toPrecision(7)));

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 120) return `${whole} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Spells out control characters, which a terminal would obey. */
export const printable = (text: string) =>
  text.replace(
    /\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

/** The names of a point's variables; x1, x2 and so on if it has none. */
export const namesOf = (x: object) =>
  Object.keys(x).map((name, i) => (Array.isArray(x) ? `x${i + 1}` : name));

/** A coordinate, which may be a choice. */
export const cell = (value: unknown) =>
  typeof value === 'number' ? rounded(value) : printable(String(value));
