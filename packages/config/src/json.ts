import { InputError } from '@globalts/core';
import { MAX_NESTING, quote, readNumber } from '@globalts/core/runtime';
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  visit,
} from 'jsonc-parser';
import type { LocatedTree } from './located-tree';
import { TextFile } from './text-file';

const LENIENT = { allowTrailingComma: true };

/** Reads JSON, with comments and trailing commas allowed. */
export function readJson(original: TextFile): LocatedTree {
  const file = new TextFile(original.name, asTyped(original.text));
  checkSyntax(file);
  const root = parseTree(file.text, [], LENIENT);
  return {
    value: root && (getNodeValue(root) as unknown),
    locate(keys) {
      for (let depth = keys.length; root && depth >= 0; depth--) {
        const node = findNodeAtLocation(root, keys.slice(0, depth));
        if (node) return file.placeAt(node.offset);
      }
      return file.name;
    },
  };
}

const TOKEN =
  /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|[“„][^“”"\n]*[”“]|[^\S\n]|\u200b|[+\u2212-]?(?:Infinity|\.?\d[\w.+\u2212-]*)/g;

/** Outside texts and comments, undoes what a word processor or a Fortran habit has done. Every line stays where it is. */
function asTyped(text: string): string {
  return text.replace(TOKEN, (token) => {
    if (/^["/]/.test(token)) return token;
    if (/^[“„]/.test(token)) return `"${token.slice(1, -1)}"`;
    if (/^[\s\u200b]/.test(token)) return ' ';
    const word = token.replaceAll('\u2212', '-');
    if (word.endsWith('Infinity')) return word.startsWith('-') ? '-1e999' : '1e999';
    // A leading zero may be the half of a number with a decimal comma, which has to be refused.
    const number = /^[+-]?0\d|[dfl]$/i.test(word) ? undefined : readNumber(word);
    return number !== undefined && Number.isFinite(number) && number !== 0
      ? String(number)
      : word.replace(/^(-?0)\.0*(d[+-]?\d+)?$/i, '$1');
  });
}

function checkSyntax(file: TextFile): void {
  const { text } = file;
  const refuse = (offset: number, problem: string) =>
    new InputError(`${file.placeAt(offset)}: ${problem}`);
  const open: Set<string>[] = [];
  const enter = (offset: number) => {
    if (open.push(new Set()) > MAX_NESTING)
      throw refuse(offset, `the JSON is nested more than ${MAX_NESTING} deep.`);
  };
  const leave = () => open.pop();

  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, offset) {
        const keys = open[open.length - 1];
        if (keys.has(key)) throw refuse(offset, `${quote(key)} appears twice; give it once.`);
        keys.add(key);
      },
      onError(code, offset, length) {
        const found =
          length > 0 ? quote(text.slice(offset, offset + length)) : 'the end of the file';
        const problem = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        const isAfterComma = /\d,\d/.test(text.slice(Math.max(0, offset - 2), offset + 1));
        const hint = isAfterComma ? ' A decimal comma is not read: write 0.5.' : '';
        throw refuse(offset, `malformed JSON: ${problem} at ${found}.${hint}`);
      },
    },
    LENIENT,
  );
}
