import { metaOf, shapeOf, type ConfigTree, type ModuleClass } from './module';
import type { Role } from './roles';

/** A config that has been checked, with its classes found and its defaults filled in. */
export interface Blueprint {
  readonly role: Role;
  readonly moduleClass: ModuleClass;
  /** The name or path by which another thread finds the class; absent if it was passed itself. */
  readonly specifier: string | undefined;
  /** The path or package that the config named, for a module that is not built in. */
  readonly origin: string | undefined;
  /** The parameters as they were given, before defaults and transforms. */
  readonly given: Readonly<Record<string, unknown>>;
  /** What the module's constructor receives. */
  readonly parameters: Readonly<Record<string, unknown>>;
  /** The parameters that the run acts on. */
  readonly shared: Readonly<Record<string, unknown>>;
  /** The dotted paths of the entries that the user wrote, as opposed to those of a default. */
  readonly chosen: readonly string[];
  readonly slots: Readonly<Record<string, Blueprint | undefined>>;
  /** The slots that hold lists. */
  readonly lists: Readonly<Record<string, readonly Blueprint[] | undefined>>;
}

const portableConfigs = new WeakMap<Blueprint, ConfigTree | undefined>();

/** The config from which another thread can build the same modules, if there is one. */
export function portableConfig(blueprint: Blueprint): ConfigTree | undefined {
  if (!portableConfigs.has(blueprint)) {
    const describe = ({ specifier, moduleClass, given }: Blueprint) => ({
      module: specifier ?? moduleClass,
      ...given,
    });
    try {
      portableConfigs.set(blueprint, structuredClone(toTree(blueprint, describe)));
    } catch {
      // It holds a class or a function.
      portableConfigs.set(blueprint, undefined);
    }
  }
  return portableConfigs.get(blueprint);
}

/** The config with every default spelled out, and every module under the name of its class. It holds no secrets. */
export function resolvedConfig(blueprint: Blueprint): ConfigTree {
  return toTree(blueprint, ({ moduleClass, parameters, shared }) => ({
    module: moduleClass.name,
    ...Object.fromEntries(
      Object.entries(parameters).filter(([name]) => !metaOf(shapeOf(moduleClass)[name]).secret),
    ),
    ...shared,
  }));
}

export function stoppingRulesOf({ moduleClass }: Blueprint): string[] {
  const shape = Object.entries(shapeOf(moduleClass));
  return shape.filter(([, schema]) => metaOf(schema).isStoppingRule).map(([name]) => name);
}

/** Where the config found each module that is not built in, by the name of its class. */
export function originsOf({
  moduleClass,
  origin,
  slots,
  lists,
}: Blueprint): Record<string, string> {
  const children = [...Object.values(slots), ...Object.values(lists).flat()];
  const nested = children.flatMap((child) => (child ? Object.entries(originsOf(child)) : []));
  return Object.fromEntries(origin ? [[moduleClass.name, origin], ...nested] : nested);
}

function toTree(blueprint: Blueprint, describe: (node: Blueprint) => ConfigTree): ConfigTree {
  const slots = Object.entries(blueprint.slots).flatMap(([name, child]) =>
    child ? [[name, toTree(child, describe)] as const] : [],
  );
  const lists = Object.entries(blueprint.lists).map(
    ([name, list]) => [name, list?.map((child) => toTree(child, describe))] as const,
  );
  return { ...describe(blueprint), ...Object.fromEntries(slots), ...Object.fromEntries(lists) };
}
