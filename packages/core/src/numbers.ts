/** A decimal number, with the suffix that Java allows or the exponent letter of Fortran. */
const DECIMAL = /^(?<digits>[+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[ed](?<exponent>[+-]?\d+))?[dfl]?$/i;

/** Reads a number as people write one. Unlike `Number`, it takes neither "" nor "0x10". */
export function readNumber(text: string): number | undefined {
  const groups = DECIMAL.exec(text.trim().replaceAll('\u2212', '-'))?.groups as
    { digits: string; exponent?: string } | undefined;
  return groups && Number(`${groups.digits}e${groups.exponent ?? 0}`);
}

/** JSON has no word for infinity, but 1e999 reads back as it. */
export function toJson(data: unknown): string {
  const marked = (_: string, value: unknown) =>
    value === Infinity || value === -Infinity ? `\0${Math.sign(value)}` : value;
  return JSON.stringify(data, marked).replace(
    /(?<=[:,[])"\\u0000(-?)1"/g,
    (_, sign: string) => `${sign}1e999`,
  );
}
