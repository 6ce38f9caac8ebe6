import type { Choice } from '@globalts/core';
import type { Rounding } from '@globalts/core/runtime';

const FORMAT =
  /^%?(?<flags>[-+0]*)(?<width>[1-9]\d{0,2})?(?:\.(?<precision>\d{1,2}))?(?<type>[difeEgGs])$/;

/** A format as in C's printf, such as 8.3f. */
export class Format {
  private constructor(
    private readonly flags: string,
    readonly width: number,
    private readonly precision: number,
    private readonly type: string,
  ) {}

  /** Nothing if the text is no format. */
  static parse(text: string): Format | undefined {
    const groups: Partial<Record<string, string>> | undefined = FORMAT.exec(text)?.groups;
    const { flags = '', width = '0', precision = '6', type = '' } = groups ?? {};
    const decimals = /[di]/.test(type) ? 0 : Number(precision);
    return groups && new Format(flags, Number(width), decimals, type);
  }

  /** Nothing if every digit is kept. */
  get rounding(): Rounding | undefined {
    const { type, precision } = this;
    if (type === 's') return undefined;
    if (/[dif]/.test(type)) return { decimals: precision };
    return { digits: /e/i.test(type) ? precision + 1 : Math.max(precision, 1) };
  }

  write(value: Choice): string {
    const { flags, width } = this;
    const isNumber = typeof value === 'number' && this.type !== 's';
    const digits = isNumber ? this.digitsOf(Math.abs(value)) : String(value);
    const sign = !isNumber
      ? ''
      : value < 0 && Number(digits) !== 0
        ? '-'
        : flags.includes('+')
          ? '+'
          : '';
    if (flags.includes('-')) return (sign + digits).padEnd(width);
    if (isNumber && flags.includes('0')) return sign + digits.padStart(width - sign.length, '0');
    return (sign + digits).padStart(width);
  }

  private digitsOf(size: number): string {
    const { type, precision } = this;
    if (/[dif]/.test(type)) return size.toFixed(precision);
    const text = /e/i.test(type)
      ? scientific(size, precision)
      : general(size, Math.max(precision, 1));
    return type === type.toUpperCase() ? text.toUpperCase() : text;
  }
}

const scientific = (size: number, decimals: number) =>
  size.toExponential(decimals).replace(/(?<=e[+-])\d$/, '0$&');

function general(size: number, digits: number): string {
  const exponent = Number(size.toExponential(digits - 1).split('e')[1]);
  const isFixed = exponent >= -4 && exponent < digits;
  const text = isFixed
    ? size.toFixed(Math.min(digits - 1 - exponent, 100))
    : scientific(size, digits - 1);
  return text.includes('.') ? text.replace(/\.?0*(?=e|$)/, '') : text;
}
