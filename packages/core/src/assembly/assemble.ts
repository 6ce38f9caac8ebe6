import { InputError } from '../errors';
import { messageOf } from '../messages';
import type { Blueprint } from './blueprint';
import { construct } from './injection';
import { metaOf, shapeOf } from './module';
import type { Role, RoleInterfaces } from './roles';

const origins = new WeakMap<object, { blueprint: Blueprint; collaborators: object[] }>();

/** What a module was built from; nothing if it was constructed by hand. */
export function blueprintOf(module: object): Blueprint | undefined {
  return origins.get(module)?.blueprint;
}

/** The most earlier evaluations that a module, or one in its slots, asks for. */
export function historySizeOf(module: object): number {
  const { historySize } = module as { historySize?: unknown };
  const nested = origins.get(module)?.collaborators.map(historySizeOf) ?? [];
  return Math.max(typeof historySize === 'number' ? Math.floor(historySize) || 0 : 0, ...nested);
}

/** Builds a module, and those of its collaborators that are not `ready` under their slot's name. */
export function assemble<R extends Role>(
  blueprint: Blueprint,
  role: R,
  ready: ReadonlyMap<string, object> = new Map(),
): RoleInterfaces[R] {
  const { moduleClass, parameters, slots, lists } = blueprint;
  const filled = Object.entries(shapeOf(moduleClass)).flatMap(([name, schema]) => {
    const { slot } = metaOf(schema);
    const child = slots[name];
    if (!slot) return [];
    const list = lists[name]?.map((item) => assemble(item, slot.role));
    return {
      name,
      role: slot.role,
      instance: list ?? ready.get(name) ?? (child && assemble(child, slot.role)),
    };
  });

  let module: object;
  try {
    module = construct(moduleClass, parameters, filled);
  } catch (cause) {
    throw new InputError(
      `The ${role} ${moduleClass.name} could not be built: ${messageOf(cause)}`,
      { cause },
    );
  }
  origins.set(module, {
    blueprint,
    collaborators: filled.flatMap(({ instance }) => instance ?? []),
  });
  return module as RoleInterfaces[R];
}
