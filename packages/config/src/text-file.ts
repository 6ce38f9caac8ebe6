import { readFile, stat } from 'node:fs/promises';
import { InputError } from '@globalts/core';
import { messageOf, quote } from '@globalts/core/runtime';

const MAX_FILE_BYTES = 1024 * 1024;

/** A file's text with LF line ends, and the name by which messages call it. */
export class TextFile {
  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  lineAt(offset: number): number {
    let line = 1;
    for (let i = this.text.indexOf('\n'); i >= 0 && i < offset; i = this.text.indexOf('\n', i + 1))
      line++;
    return line;
  }

  placeAt(offset: number): string {
    return `${this.name}:${this.lineAt(offset)}`;
  }
}

/** Throws unless `path` is a regular file, and returns its size. */
export async function requireFile(path: string): Promise<number> {
  const status = await stat(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });
  if (!status.isFile())
    throw new InputError(
      `${path}: expected a file, but this is ${status.isDirectory() ? 'a folder' : 'a device or pipe'}.`,
    );
  return status.size;
}

export async function readTextFile(path: string, maxBytes = MAX_FILE_BYTES): Promise<TextFile> {
  const size = await requireFile(path);
  if (size > maxBytes) {
    throw new InputError(
      `${path}: the file has ${size} bytes; at most ${maxBytes} (${maxBytes / 2 ** 20} MiB) are allowed.`,
    );
  }
  const bytes = await readFile(path).catch((error: unknown) => {
    throw unreadable(path, error);
  });
  if (['504b0304', 'd0cf11e0'].includes(bytes.toString('hex', 0, 4)))
    throw new InputError(
      `${path}: this is a workbook or an archive, and not text. In your spreadsheet, save the sheet as CSV.`,
    );
  const text = decode(bytes, path);
  if (text.includes('\0'))
    throw new InputError(
      `${path}: this is not a text file in UTF-8, UTF-16 or a declared encoding.`,
    );
  if (text.trim() === '') throw new InputError(`${path}: the file is empty.`);
  // Old Windows tools end a file with Ctrl-Z.
  return new TextFile(path, text.replace(/\r\n?/g, '\n').replaceAll('\x1a', ''));
}

function unreadable(path: string, error: unknown): InputError {
  const isMissing = ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
  return new InputError(
    `${path}: ${isMissing ? 'no such file' : `the file cannot be read (${messageOf(error)})`}.`,
  );
}

/** UTF-16 shows in its byte-order mark, or in the zero byte beside a first ASCII letter. */
function utf16Order([first, second]: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

export function decode(bytes: Buffer, name: string): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);

  const head = bytes.toString('latin1', 0, 256);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']*)["']/i.exec(head)?.[1];
  // An editor that saves as UTF-8 often leaves a declaration of UTF-16 standing.
  if (declared !== undefined && !/^utf-?(8|16)/i.test(declared)) {
    try {
      return decodeAs(declared, bytes);
    } catch {
      throw new InputError(
        `${name}:1: the encoding ${quote(declared)} is unknown; save the file as UTF-8.`,
      );
    }
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Numbers and names are ASCII in any code page, so a wrong guess can only spoil a path, visibly.
    return decodeAs('windows-1252', bytes);
  }
}

/** What windows-1252 has where Latin-1 has control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Node 20 decodes windows-1252 as Latin-1. */
function decodeAs(label: string, bytes: Buffer): string {
  const decoder = new TextDecoder(label);
  const text = decoder.decode(bytes);
  return decoder.encoding === 'windows-1252'
    ? text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80])
    : text;
}
