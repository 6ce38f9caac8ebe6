import type { z } from 'zod';
import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import type { Bounds } from '../problem/bounds';
import type { Blueprint } from './blueprint';
import type { Catalog } from './catalog';
import { metaOf, shapeOf, type ModuleClass, type Slot } from './module';
import type { Role } from './roles';
import { sharedShape } from './shared-parameters';
import { declaredName, parseValue } from './validate';

export const MAX_NESTING = 32;
const LONGEST_LIST = 100;

/** A config that is yet to be checked, and where it came from. */
export interface ConfigSource {
  readonly config: unknown;
  /** Bounds that came with the config, as they do in a namelist. */
  readonly bounds?: Bounds;
  /** Present if it asks for a journal, as a namelist can: for a new one, or for one to resume. */
  readonly checkpoint?: { readonly mustExist: boolean; readonly place: string };
  /** The folder that its paths are relative to. */
  readonly folder?: string;
  /** Names the place of the entry that a chain of keys leads to, such as "global.xml:12". */
  readonly locate: (keys: readonly string[]) => string;
}

/** A config that was passed in code, under the given name. */
export function inlineConfig(config: unknown, name: string): ConfigSource {
  return { config, locate: (keys) => [name, ...keys].join('.') };
}

/** Checks a config against its modules' schemas, down to the last nested one. */
export function resolveConfig(
  source: ConfigSource,
  role: Role,
  catalog: Catalog,
  fallback?: string,
): Promise<Blueprint> {
  return new Resolver(source, catalog).resolve(source.config, role, [], fallback);
}

class Resolver {
  constructor(
    private readonly source: ConfigSource,
    private readonly catalog: Catalog,
  ) {}

  async resolve(
    config: unknown,
    role: Role,
    keys: readonly string[],
    fallback?: unknown,
  ): Promise<Blueprint> {
    const { locate, folder } = this.source;
    if (keys.length > MAX_NESTING) {
      throw new InputError(`${locate(keys)}: modules are nested more than ${MAX_NESTING} deep.`);
    }
    const { module, entries } = this.split(config, keys, fallback);
    const { moduleClass, specifier } = await this.catalog.find(module, role, locate(keys), folder);

    const own = shapeOf(moduleClass);
    const shared = sharedShape(role, keys.length === 0);
    const shape = { ...own, ...shared, ...own };
    const written = this.match(entries, shape, moduleClass.name, keys);

    const given: Record<string, unknown> = {};
    const values: Record<string, unknown> = {};
    const slots: Record<string, Blueprint | undefined> = {};
    const lists: Record<string, Blueprint[]> = {};
    for (const [name, schema] of Object.entries(shape)) {
      const [key, value] = written.get(name) ?? [name, undefined];
      const { slot } = metaOf(schema);
      if (slot?.list) {
        lists[name] = await this.resolveList(value ?? slot.list, slot, [...keys, key]);
      } else if (slot) {
        const chosen = value === undefined ? slot.fallback : value;
        if (chosen !== undefined)
          slots[name] = await this.resolve(chosen, slot.role, [...keys, key], slot.fallback);
      } else {
        values[name] = parseValue(
          schema,
          value,
          `${locate([...keys, key])}: ${key} of ${moduleClass.name}`,
        );
        if (value !== undefined) given[name] = value;
      }
    }

    const parameters = pick(values, own);
    this.checkTogether(moduleClass, parameters, keys);
    const isBuiltIn = this.catalog.builtIns.includes(moduleClass);
    return {
      chosen: chosenIn(config, written, slots, lists),
      role,
      moduleClass,
      specifier,
      origin: typeof module === 'string' && !isBuiltIn ? module : undefined,
      given,
      parameters,
      shared: pick(values, shared),
      slots,
      lists,
    };
  }

  private async resolveList(items: unknown, { role, fallback }: Slot, keys: readonly string[]) {
    if (!Array.isArray(items) || items.length === 0 || items.length > LONGEST_LIST) {
      throw new InputError(
        `${this.source.locate(keys)}: expected a list of 1 to ${LONGEST_LIST} items, which in XML are <member> elements; received ${quote(items)}.`,
      );
    }
    const list = [];
    for (const [k, item] of items.entries())
      list.push(await this.resolve(item, role, [...keys, String(k)], fallback));
    return list;
  }

  /** Separates the module from its parameters. A nested tree that names none means the default. */
  private split(
    config: unknown,
    keys: readonly string[],
    fallback: unknown,
  ): { module: string | ModuleClass; entries: [string, unknown][] } {
    if (typeof config === 'string' || typeof config === 'function') {
      return { module: config as string | ModuleClass, entries: [] };
    }
    const refuse = (received: string) =>
      new InputError(
        `${this.source.locate(keys)}: expected a module's name, or an object with "module" and its parameters; received ${received}.`,
      );
    if (typeof config !== 'object' || config === null || Array.isArray(config))
      throw refuse(quote(config));

    const isModuleKey = ([key]: [string, unknown]) => key.toLowerCase() === 'module';
    const all = Object.entries(config).filter(([key]) => key !== '$schema');
    const entries = all.filter((entry) => !isModuleKey(entry));
    const [first, second] = all.filter(isModuleKey) as ([string, unknown] | undefined)[];
    if (second)
      throw new InputError(
        `${this.source.locate([...keys, second[0]])}: ${second[0]} repeats ${first?.[0] ?? ''}; give it once.`,
      );
    const module = first?.[1];
    if (module === undefined && fallback !== undefined) {
      const usual = this.split(fallback, keys, undefined);
      const isOverridden = ([name]: [string, unknown]) =>
        entries.some(([key]) => key.toLowerCase() === name.toLowerCase());
      return {
        module: usual.module,
        entries: [...usual.entries.filter((entry) => !isOverridden(entry)), ...entries],
      };
    }
    if (typeof module !== 'string' && typeof module !== 'function') {
      throw refuse(
        module === undefined ? 'an object without "module"' : `the module ${quote(module)}`,
      );
    }
    return { module: module as string | ModuleClass, entries };
  }

  /** Files each entry under its declared name. */
  private match(
    entries: [string, unknown][],
    shape: Record<string, z.ZodType>,
    owner: string,
    keys: readonly string[],
  ) {
    const written = new Map<string, [key: string, value: unknown]>();
    for (const [key, value] of entries) {
      const place = this.source.locate([...keys, key]);
      const name = declaredName(key, shape);
      if (name === undefined) {
        throw new InputError(
          `${place}: ${owner} has no parameter ${quote(key)}. ${suggest(key, Object.keys(shape))}`,
        );
      }
      const earlier = written.get(name);
      if (earlier) throw new InputError(`${place}: ${key} repeats ${earlier[0]}; give it once.`);
      written.set(name, [key, value]);
    }
    return written;
  }

  /** Applies the refinements that span several parameters. */
  private checkTogether(
    moduleClass: ModuleClass,
    parameters: object,
    keys: readonly string[],
  ): void {
    const issue = moduleClass.parameters
      ?.safeParse(parameters)
      .error?.issues.find(({ code }) => code === 'custom');
    if (issue)
      throw new InputError(`${this.source.locate(keys)}: ${moduleClass.name}: ${issue.message}`);
  }
}

/** A slot that the config leaves out is passed over, whatever its default spells out. */
function chosenIn(
  config: unknown,
  written: ReadonlyMap<string, readonly [key: string, value: unknown]>,
  slots: Blueprint['slots'],
  lists: Blueprint['lists'],
): string[] {
  if (typeof config !== 'object' || config === null) return ['module'];
  const own = [...written].filter(([, [key, value]]) => key in config && value !== undefined);
  const within = (name: string) =>
    slots[name]?.chosen ??
    lists[name]?.flatMap(({ chosen }, k) => chosen.map((path) => `${k}.${path}`)).concat('length');
  return [
    ...(Object.keys(config).some((key) => key.toLowerCase() === 'module') ? ['module'] : []),
    ...own.flatMap(([name]) => within(name)?.map((path) => `${name}.${path}`) ?? name),
  ];
}

function pick(values: Record<string, unknown>, shape: object): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).filter(
      ([name, value]) => Object.hasOwn(shape, name) && value !== undefined,
    ),
  );
}
