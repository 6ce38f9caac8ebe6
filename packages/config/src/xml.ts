import { InputError } from '@globalts/core';
import {
  commaHint,
  MAX_NESTING,
  messageOf,
  quote,
  readNumber,
  suggest,
} from '@globalts/core/runtime';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { LocatedTree } from './located-tree';
import { TextFile } from './text-file';

interface Element {
  readonly name: string;
  readonly offset: number;
  /** By lower-case name. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  readonly text: string;
}

const ATTRIBUTES = ['class', 'package', 'type'];

interface ValueType {
  readonly expected: string;
  readonly read: (text: string) => unknown;
}

const wholeNumber: ValueType = {
  expected: 'a whole number',
  read: (text) => [readNumber(text)].find(Number.isInteger),
};
const realNumber: ValueType = { expected: 'a number', read: readNumber };
const readBoolean = (text: string) =>
  [true, false].find((truth) => String(truth) === text.toLowerCase());

const TYPES = new Map<string, ValueType>([
  ['long', wholeNumber],
  ['int', wholeNumber],
  ['integer', wholeNumber],
  ['double', realNumber],
  ['float', realNumber],
  ['boolean', { expected: 'true or false', read: readBoolean }],
  ['string', { expected: 'text', read: (text) => text }],
]);

/** Reads GLOBALJ's XML into a config tree. */
export function readXml(file: TextFile): LocatedTree {
  const root = parseElements(file);
  return {
    value: toModule(file, root, '', root.name),
    locate(keys) {
      let element = root;
      for (const key of keys)
        element = element.children.find(({ name }) => name === key) ?? element;
      return file.placeAt(element.offset);
    },
  };
}

function toModule(
  file: TextFile,
  element: Element,
  outerPackage: string,
  unnamed?: string,
): object {
  const { attributes, children, text, offset } = element;
  if (text !== '') {
    throw new InputError(
      `${file.placeAt(offset)}: <${element.name}> holds the stray text ${quote(text)}; only parameters are allowed.`,
    );
  }
  const javaPackage = attributes.get('package')?.replace(/\s/g, '') ?? outerPackage;
  const className = attributes.get('class');
  const module = className === undefined ? unnamed : qualify(className, javaPackage);

  const entries = new Map<string, unknown>(module === undefined ? [] : [['module', module]]);
  for (const child of children) {
    if (entries.has(child.name)) {
      throw new InputError(
        `${file.placeAt(child.offset)}: <${child.name}> appears twice; give it once.`,
      );
    }
    const isModule = child.attributes.has('class') || child.children.length > 0;
    entries.set(child.name, isModule ? toModule(file, child, javaPackage) : toValue(file, child));
  }
  return Object.fromEntries(entries);
}

/** The package goes before a Java name, which may be wrapped over lines, but not before a path. */
function qualify(className: string, javaPackage: string): string {
  const compact = className.replace(/\s/g, '');
  if (!/^[\w.]+$/.test(compact) || /\.[cm]?[jt]s$/i.test(compact)) return className.trim();
  return javaPackage === '' ? compact : `${javaPackage}.${compact}`;
}

function toValue(file: TextFile, { name, attributes, text, offset }: Element): unknown {
  const typeName = attributes.get('type')?.trim();
  if (typeName === undefined) return readNumber(text) ?? readBoolean(text) ?? text;

  const type = TYPES.get(typeName.toLowerCase());
  if (!type) {
    throw new InputError(
      `${file.placeAt(offset)}: <${name}> has the unknown type ${quote(typeName)}. ${suggest(typeName, [...TYPES.keys()])}`,
    );
  }
  const value = type.read(text);
  if (value === undefined) {
    throw new InputError(
      `${file.placeAt(offset)}: <${name}> has type="${typeName}", so it must be ${type.expected}; received ${quote(text)}.${commaHint(text)}`,
    );
  }
  return value;
}

type ParsedNode = Record<string | symbol, unknown>;

function parseElements(original: TextFile): Element {
  const file = new TextFile(original.name, blankOutRemarks(original.text));
  const doctype = file.text.search(/<!DOCTYPE/i);
  if (doctype >= 0)
    throw new InputError(
      `${file.placeAt(doctype)}: a DOCTYPE is not allowed in a config; remove it.`,
    );

  // eslint-disable-next-line @typescript-eslint/no-deprecated -- its successor is a separate package with the same checks
  const verdict = XMLValidator.validate(file.text);
  if (verdict !== true) {
    const { line, msg } = verdict.err;
    const unclosed = /^Invalid '\[(?<names>.*)\]' found/s
      .exec(msg)
      ?.groups?.names.match(/[^\s",]+/g)
      ?.at(-1);
    throw new InputError(
      unclosed
        ? `${file.placeAt(file.text.lastIndexOf(`<${unclosed}`))}: malformed XML: <${unclosed}> is never closed.`
        : `${file.name}:${line}: malformed XML: ${msg.slice(0, 200)}`,
    );
  }

  const roots = toElements(file, parseNodes(file));
  if (roots.length !== 1)
    throw new InputError(
      `${file.name}: expected one root element, such as <Global>; found ${roots.length}.`,
    );
  return roots[0];
}

/** Blanks the declaration and the comments, keeping every offset, so that either may stand anywhere. */
function blankOutRemarks(text: string): string {
  const blank = (remark: string) => remark.replace(/[^\n]/g, ' ');
  return text.replace(/<!--.*?(-->|$)|<\?xml\s.*?(\?>|$)/gis, (remark, end: string) =>
    end ? blank(remark) : remark,
  );
}

function parseNodes(file: TextFile): ParsedNode[] {
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '',
    ignorePiTags: true,
    parseTagValue: false,
    trimValues: false,
    maxNestedTags: MAX_NESTING,
  });
  try {
    return parser.parse(file.text) as ParsedNode[];
  } catch (error) {
    const isTooDeep = /nested/i.test(messageOf(error));
    throw new InputError(
      `${file.name}: ${isTooDeep ? `the XML is nested more than ${MAX_NESTING} deep.` : `malformed XML: ${messageOf(error)}`}`,
    );
  }
}

function toElements(file: TextFile, nodes: readonly ParsedNode[]): Element[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ':@' && key !== '#text');
    if (name === undefined) return [];
    const metadata = node[XMLParser.getMetaDataSymbol() as symbol] as
      { startIndex?: number } | undefined;
    const offset = metadata?.startIndex ?? 0;

    const attributes = new Map<string, string>();
    for (const [key, value] of Object.entries((node[':@'] ?? {}) as Record<string, string>)) {
      if (/^xmlns|:/.test(key)) continue;
      if (!ATTRIBUTES.includes(key.toLowerCase())) {
        throw new InputError(
          `${file.placeAt(offset)}: <${name}> has the unknown attribute ${quote(key)}. ${suggest(key, ATTRIBUTES)}`,
        );
      }
      attributes.set(key.toLowerCase(), value);
    }
    const content = node[name] as ParsedNode[];
    const text = content
      .map((part) => (part['#text'] as string | undefined) ?? '')
      .join('')
      .trim();
    return [{ name, offset, attributes, text, children: toElements(file, content) }];
  });
}
