import { TextDecoder } from 'node:util';

/** Of a longer line only the two ends are kept. */
const LONGEST_LINE = 64 * 1024;
/** A line of JSON may hold a million residuals. */
export const LONGEST_JSON = 32 * 1024 * 1024;
// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\([0-~])/g;

/** Cuts a stream of text into lines, without colour codes and in bounded memory. */
export class LineSplitter {
  private unfinished = '';
  private ending = '';
  private limit = LONGEST_LINE;
  /** Whether carriage returns have just ended a line, so that a line feed ends no other. */
  private isAfterReturn = false;

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    const fresh = this.isAfterReturn ? text.replace(/^\r*\n?/, '') : text;
    if (text !== '') this.isAfterReturn = text.endsWith('\r');
    // A lone CR ends a line too: progress meters use it.
    const lines = fresh.split(fresh.includes('\r') ? /\r+\n?|\n/ : '\n');
    const rest = lines.pop() ?? '';
    for (const piece of lines) {
      this.append(piece);
      const { unfinished, ending } = this;
      const line = ending === '' ? unfinished : `${unfinished.slice(0, 1000)}… … …${ending}`;
      this.unfinished = this.ending = '';
      this.limit = LONGEST_LINE;
      this.onLine(line.includes('\x1b') ? line.replace(COLOUR_CODE, '') : line);
    }
    this.append(rest);
  }

  end(): void {
    if (this.unfinished !== '') this.push('\n');
  }

  private append(piece: string): void {
    if (this.unfinished === '' && /^\s*\{/.test(piece)) this.limit = LONGEST_JSON;
    if (this.ending !== '') {
      this.ending = (this.ending + piece).slice(-1000);
      return;
    }
    this.unfinished += piece;
    if (this.unfinished.length > this.limit) this.ending = this.unfinished.slice(-1000);
  }
}

/** Decodes UTF-8, UTF-16 as PowerShell writes it, or else Latin-1, piece by piece. */
export class Decoder {
  private decoder: TextDecoder | undefined = undefined;

  decode(bytes: Buffer): string {
    const [first, second] = bytes;
    const isLittle = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
    const isBig = first === 0xfe && second === 0xff;
    this.decoder ??= new TextDecoder(isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8');
    const text = this.decoder.decode(bytes, { stream: true });
    return this.decoder.encoding === 'utf-8' && text.includes('\ufffd')
      ? bytes.toString('latin1')
      : text;
  }
}
