// Reads what inversify's decorators left on a class. A module may bring its own copy of inversify,
// and version 6 keeps its notes under other keys than 7 and 8 do.
import 'reflect-metadata';

/** What one argument or property asks for. An argument without a token has no `@inject`. */
export interface Dependency {
  readonly token: unknown;
  readonly name: unknown;
  readonly isOptional: boolean;
  readonly isList: boolean;
}

export interface Dependencies {
  readonly parameters: readonly (Dependency | undefined)[];
  readonly properties: ReadonlyMap<PropertyKey, Dependency>;
}

const CURRENT = '@inversifyjs/core/classMetadataReflectKey';
const [LEGACY_PARAMETERS, LEGACY_PROPERTIES] = ['inversify:tagged', 'inversify:tagged_props'];
/** Inversify's code for `@multiInject`. */
const LIST_KIND = 0;

interface CurrentEntry {
  readonly kind: number;
  readonly value?: unknown;
  readonly name?: unknown;
  readonly optional?: boolean;
}

interface CurrentMetadata {
  readonly constructorArguments: readonly (CurrentEntry | undefined)[];
  readonly properties: ReadonlyMap<PropertyKey, CurrentEntry>;
}

type LegacyEntry = readonly { readonly key: unknown; readonly value: unknown }[];

export function usesCurrentInversify(owner: object): boolean {
  return Reflect.hasOwnMetadata(CURRENT, owner);
}

/** Those of this very class, without what it inherits. */
export function dependenciesOf(owner: object): Dependencies {
  const current = Reflect.getOwnMetadata(CURRENT, owner) as CurrentMetadata | undefined;
  const legacy = (key: string) =>
    Object.entries((Reflect.getOwnMetadata(key, owner) ?? {}) as Record<string, LegacyEntry>);

  const parameters = Array.from(current?.constructorArguments ?? [], (it) => it && fromCurrent(it));
  for (const [index, entry] of legacy(LEGACY_PARAMETERS))
    parameters[Number(index)] = fromLegacy(entry);
  return {
    parameters: Array.from(parameters),
    properties: new Map([
      ...[...(current?.properties ?? [])].map(([key, it]) => [key, fromCurrent(it)] as const),
      ...legacy(LEGACY_PROPERTIES).map(([key, it]) => [key, fromLegacy(it)] as const),
    ]),
  };
}

function fromCurrent({ kind, value, name, optional = false }: CurrentEntry): Dependency {
  return { token: unwrapped(value), name, isOptional: optional, isList: kind === LIST_KIND };
}

function fromLegacy(entry: LegacyEntry): Dependency {
  const tag = (wanted: string) => entry.find(({ key }) => key === wanted)?.value;
  return {
    token: unwrapped(tag('inject') ?? tag('multi_inject')),
    name: tag('named'),
    isOptional: tag('optional') === true || tag('unmanaged') === true,
    isList: tag('multi_inject') !== undefined,
  };
}

/** A token may be given lazily. */
function unwrapped(token: unknown): unknown {
  return (token as { unwrap?: () => unknown } | undefined)?.unwrap?.() ?? token;
}
