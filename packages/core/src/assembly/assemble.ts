import 'reflect-metadata';
import { Container } from 'inversify';
import { InputError } from '../errors';
import { messageOf } from '../messages';
import type { Blueprint } from './blueprint';
import { metaOf, shapeOf } from './module';
import { Tokens, type Role, type RoleInterfaces } from './roles';

const blueprints = new WeakMap<object, Blueprint>();

/** What a module was built from; nothing if it was constructed by hand. */
export function blueprintOf(module: object): Blueprint | undefined {
  return blueprints.get(module);
}

/**
 * Builds a module and its collaborators. Each module is resolved in a container of its own, so two
 * local optimizers can hold different line searches.
 */
export function assemble<R extends Role>(blueprint: Blueprint, role: R): RoleInterfaces[R] {
  const { moduleClass, parameters, slots } = blueprint;
  const collaborators = Object.entries(shapeOf(moduleClass))
    .filter(([, schema]) => metaOf(schema).slot)
    .map(([name]) => {
      const child = slots[name];
      return child && { name, role: child.role, instance: assemble(child, child.role) };
    });

  let module: object;
  try {
    if (hasDecorators(moduleClass)) {
      const scope = new Container();
      scope.bind(Tokens.Parameters).toConstantValue(parameters);
      for (const { name, role, instance } of collaborators.filter(
        (filled) => filled !== undefined,
      )) {
        // `@named(slot)` tells apart two collaborators of one role.
        scope
          .bind(Tokens[role])
          .toConstantValue(instance)
          .when((request) => (request.name ?? name) === name);
      }
      scope.bind(moduleClass).toSelf();
      module = scope.get(moduleClass);
    } else {
      module = new moduleClass(parameters, ...collaborators.map((filled) => filled?.instance));
    }
  } catch (cause) {
    throw new InputError(
      `The ${role} ${moduleClass.name} could not be built: ${messageOf(cause)}`,
      { cause },
    );
  }
  blueprints.set(module, blueprint);
  return module as RoleInterfaces[R];
}

function hasDecorators(moduleClass: object): boolean {
  return Reflect.getOwnMetadataKeys(moduleClass).some((key) =>
    String(key).startsWith('@inversifyjs'),
  );
}
