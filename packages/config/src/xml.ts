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
        element =
          element.children.find(({ name }, k) => name === key || String(k) === key) ?? element;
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
    entries.set(child.name, toEntry(file, child, javaPackage));
  }
  return Object.fromEntries(entries);
}

function toEntry(file: TextFile, element: Element, javaPackage: string): unknown {
  const { attributes, children, text } = element;
  if (!attributes.has('class') && children.length === 0) return toValue(file, element);
  const isList =
    !attributes.has('class') &&
    text === '' &&
    children.every(({ name }) => name.toLowerCase() === 'member');
  return isList
    ? children.map((item) => toModule(file, item, javaPackage))
    : toModule(file, element, javaPackage);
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
  const file = new TextFile(original.name, tidyMarkup(original.text));
  const doctype = file.text.replace(/<!\[CDATA\[[^]*?\]\]>/g, blank).search(/<!DOCTYPE/i);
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

const MARKUP =
  /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<\?xml\s[^]*?(?:\?>|$)|<[a-z](?:[^<>"']|"[^"<]*"|'[^'<]*')*>/gi;
const blank = (text: string) => text.replace(/[^\n]/g, ' ');

/**
 * Keeps every offset and line. The declaration is blanked, so that it may stand anywhere, and a
 * comment loses its text, which may hold "--". Within a tag, typographic quotes and blanks become plain.
 */
function tidyMarkup(text: string): string {
  return text.replace(MARKUP, (markup) => {
    if (markup.startsWith('<![')) return markup;
    if (markup.startsWith('<?')) return markup.endsWith('?>') ? blank(markup) : markup;
    if (markup.startsWith('<!--'))
      return /^<!--[^]*-->$/.test(markup) ? `<!--${blank(markup.slice(4, -3))}-->` : markup;
    return markup.replace(/"[^"]*"|'[^']*'|[“”„][^“”„"]*[“”"]|[‘’][^‘’']*[‘’']|[^\S\n]/g, (part) =>
      part.length === 1 ? ' ' : /^["']/.test(part) ? part : `"${part.slice(1, -1)}"`,
    );
  });
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function resolveReferences(text: string, placeOf: () => string): string {
  return text.replace(/&([^&;\s]*);/g, (reference, name: string) => {
    const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(name.replace('#', '0')) : NaN;
    const isCharacter =
      [9, 10, 13].includes(code) ||
      (code >= 32 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff));
    const resolved = isCharacter ? String.fromCodePoint(code) : ENTITIES.get(name);
    if (resolved !== undefined) return resolved;
    throw new InputError(
      `${placeOf()}: malformed XML: ${quote(reference)} is not defined. Allowed: &amp; &lt; &gt; &quot; &apos; and numbers such as &#233;.`,
    );
  });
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
    processEntities: false,
    cdataPropName: '#cdata',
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
    const name = Object.keys(node).find((key) => ![':@', '#text', '#cdata'].includes(key));
    if (name === undefined) return [];
    const metadata = node[XMLParser.getMetaDataSymbol() as symbol] as
      { startIndex?: number } | undefined;
    const offset = metadata?.startIndex ?? 0;

    const attributes = new Map<string, string>();
    for (const [key, value] of Object.entries((node[':@'] ?? {}) as Record<string, string>)) {
      const local = key.replace(/^.*:/, '').toLowerCase();
      // Those of XML itself and of its schemas say nothing about the optimizer.
      if (/^(xmlns|xml:|xsi:)/.test(key) || (key.includes(':') && /schemalocation$/.test(local)))
        continue;
      if (attributes.has(local))
        throw new InputError(
          `${file.placeAt(offset)}: <${name}> has the attribute ${quote(local)} twice; give it once.`,
        );
      if (!ATTRIBUTES.includes(local)) {
        if (key.includes(':')) continue;
        throw new InputError(
          `${file.placeAt(offset)}: <${name}> has the unknown attribute ${quote(key)}. ${suggest(key, ATTRIBUTES)}`,
        );
      }
      attributes.set(
        local,
        resolveReferences(value, () => file.placeAt(offset)),
      );
    }
    const content = node[name] as ParsedNode[];
    const textOf = (part: ParsedNode | undefined) => (part?.['#text'] as string | undefined) ?? '';
    const text = content
      .map((part) =>
        '#cdata' in part
          ? textOf((part['#cdata'] as ParsedNode[]).at(0))
          : resolveReferences(textOf(part), () => file.placeAt(offset)),
      )
      .join('')
      .trim();
    return [
      {
        name: name.replace(/^.*:/, ''),
        offset,
        attributes,
        text,
        children: toElements(file, content),
      },
    ];
  });
}
