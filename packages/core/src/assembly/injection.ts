import { Container } from 'inversify';
import { quote } from '../messages';
import { dependenciesOf, usesCurrentInversify, type Dependency } from './decorators';
import type { ModuleClass } from './module';
import { plays, ROLES, Tokens, type Role } from './roles';

export interface FilledSlot {
  readonly name: string;
  readonly role: Role;
  /** Absent if the slot was left empty. */
  readonly instance: object | undefined;
}

/** Thrown before a decorated constructor runs on arguments in another order than it asks for. */
class WrongOrder extends Error {}

/**
 * Gives a constructor what its decorators ask for, also if it inherits them. One without any gets
 * the parameters, and then the collaborators in the order of their slots.
 */
export function construct(
  moduleClass: ModuleClass,
  parameters: object,
  slots: readonly FilledSlot[],
): object {
  const plain = [parameters, ...slots.map(({ instance }) => instance)];
  const lineage = lineageOf(moduleClass);
  const dependencies = lineage.map(dependenciesOf);
  const properties = new Map(dependencies.toReversed().flatMap((own) => [...own.properties]));
  const depth = dependencies.findIndex((own) => own.parameters.length > 0);
  if (depth < 0 && properties.size === 0 && !usesCurrentInversify(moduleClass))
    return new moduleClass(...plain);

  const scope = scopeFor(parameters, slots);
  const provide = (wanted: Dependency | undefined, place: string) =>
    resolve(wanted, scope, slots, place);
  const wanted = depth < 0 ? [] : dependencies[depth].parameters;
  const asked = wanted.map((dependency, i) => provide(dependency, `argument ${i + 1}`));

  let module;
  if (depth > 0) {
    // A constructor without named arguments passes them on. One with them may well be plain.
    const orders = moduleClass.length === 0 ? [asked, plain] : [plain, asked];
    module = constructHeir(moduleClass, lineage[depth - 1], wanted, orders);
  } else if (usesCurrentInversify(moduleClass) && (depth === 0 || moduleClass.length === 0)) {
    // The container also knows the decorators of a life cycle.
    scope.bind(moduleClass).toSelf();
    module = scope.get(moduleClass);
  } else {
    if (depth === 0 && asked.length < moduleClass.length)
      provide(undefined, `argument ${asked.length + 1}`);
    module = new moduleClass(...(depth === 0 ? asked : plain));
  }
  for (const [key, dependency] of properties) {
    const value = provide(dependency, `the property ${String(key)}`);
    if (value !== undefined) Reflect.set(module, key, value);
  }
  return module;
}

/** The class, its base, and so on. */
function lineageOf(moduleClass: object): object[] {
  const base = Object.getPrototypeOf(moduleClass) as object;
  return base === Function.prototype ? [moduleClass] : [moduleClass, ...lineageOf(base)];
}

/** Each module has a container of its own, so two local optimizers can hold different line searches. */
function scopeFor(parameters: object, slots: readonly FilledSlot[]): Container {
  const scope = new Container();
  scope.bind(Tokens.Parameters).toConstantValue(parameters);
  for (const { name, role, instance } of slots) {
    if (!instance) continue;
    // `@named(slot)` tells apart two collaborators of one role.
    scope
      .bind(Tokens[role])
      .toConstantValue(instance)
      .when((request) => (request.name ?? name) === name);
  }
  return scope;
}

function resolve(
  wanted: Dependency | undefined,
  scope: Container,
  slots: readonly FilledSlot[],
  place: string,
): unknown {
  if (wanted?.token === undefined) {
    if (wanted) return undefined;
    throw new Error(`${place} of its constructor has no @inject, although others have.`);
  }
  const { token, name, isOptional, isList } = wanted;
  const found = scope.getAll(token as string, { name: name as string | undefined });
  if (isList) return found;
  if (found.length === 1 || (found.length === 0 && isOptional)) return found.at(0);
  const request = `${place} asks for ${quote(token)}${name === undefined ? '' : ` named ${quote(name)}`}`;
  const offered = slots.flatMap((slot) => (slot.instance ? `${slot.name} (${slot.role})` : []));
  throw new Error(
    found.length > 1
      ? `${request}, which several slots hold. Add @named with one of: ${offered.join(', ')}.`
      : `${request}, which no slot holds. It can have: ${['Tokens.Parameters', ...offered].join(', ')}.`,
  );
}

/**
 * Builds a class whose base has the decorators. Nothing says how its own constructor passes its
 * arguments on, so the call of `super` is watched, and the order that fits is taken.
 */
function constructHeir(
  moduleClass: ModuleClass,
  heir: object,
  wanted: readonly (Dependency | undefined)[],
  orders: readonly unknown[][],
): object {
  const base = Object.getPrototypeOf(heir) as ModuleClass;
  const watched = new Proxy(base, {
    construct(target, received, newTarget) {
      if (!wanted.every((dependency, i) => fits(received[i], dependency))) throw new WrongOrder();
      return Reflect.construct(target, received, newTarget) as object;
    },
  });
  Object.setPrototypeOf(heir, watched);
  try {
    for (const order of orders) {
      try {
        return new moduleClass(...order);
      } catch (error) {
        if (!(error instanceof WrongOrder)) throw error;
      }
    }
  } finally {
    Object.setPrototypeOf(heir, base);
  }
  throw new Error(
    `it does not pass on to ${base.name} what the decorators there ask for. Put @inject on the arguments of its own constructor.`,
  );
}

function fits(argument: unknown, wanted: Dependency | undefined): boolean {
  if (argument === undefined || !wanted || wanted.isList) return true;
  const role = ROLES.find((role) => Tokens[role] === wanted.token);
  if (role) return plays(argument, role);
  return wanted.token !== Tokens.Parameters || !ROLES.some((role) => plays(argument, role));
}
