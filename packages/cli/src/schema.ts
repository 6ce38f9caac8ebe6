import { DEFAULT_OPTIMIZER } from '@globalts/api/internal';
import type { ModuleClass } from '@globalts/core';
import {
  jsonSchemaOf,
  metaOf,
  roleOf,
  ROLES,
  shapeOf,
  sharedShape,
  type Role,
  type Slot,
} from '@globalts/core/runtime';
import type { z } from 'zod';

const definition = (name: string) => ({ $ref: `#/definitions/${name}` });
const namesOf = ({ name, aliases = [] }: ModuleClass) => [name, ...aliases];
const NAMES_A_MODULE = { type: 'object', required: ['module'] };

/** The JSON Schema of a config. It is draft 7, which editors know best. */
export function configSchema(modules: readonly ModuleClass[]): object {
  const roles = ROLES.map((role) => {
    const members = modules.filter((module) => roleOf(module) === role);
    return [role, roleSchema(role, members)] as const;
  });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'globalts config',
    type: 'object',
    ...slotSchema({ role: 'GlobalOptimizer', fallback: DEFAULT_OPTIMIZER }),
    default: undefined,
    definitions: Object.fromEntries([
      ...roles,
      ...modules.map((module) => [module.name, moduleSchema(module)] as const),
    ]),
  };
}

/** A name, or a tree whose `module` decides which parameters it may have. */
function roleSchema(role: Role, members: readonly ModuleClass[]): object {
  const name = {
    anyOf: [
      ...members.map(({ name, description }) => ({ const: name, description })),
      ...members.flatMap(({ aliases = [] }) => aliases.map((alias) => ({ const: alias }))),
      {
        type: 'string',
        pattern: '[./#]|^[^A-Z]',
        description: `The path or package of a ${role}.`,
      },
    ],
  };
  const choices = members.map((module) => ({
    if: { required: ['module'], properties: { module: { enum: namesOf(module) } } },
    then: definition(module.name),
  }));
  const tree = { type: 'object', properties: { module: name } };
  return { anyOf: [name, { ...tree, ...(choices.length > 0 && { allOf: choices }) }] };
}

function moduleSchema(module: ModuleClass): object {
  const role = roleOf(module);
  const shape = { ...(role && sharedShape(role, true)), ...shapeOf(module) };
  const parameters = Object.entries(shape).flatMap(([name, schema]) =>
    [name, ...(metaOf(schema).aliases ?? [])].map((key) => [key, parameterSchema(schema)] as const),
  );
  return {
    type: 'object',
    description: module.description,
    properties: { $schema: { type: 'string' }, module: {}, ...Object.fromEntries(parameters) },
    additionalProperties: false,
  };
}

function parameterSchema(schema: z.ZodType): object {
  const { slot, description } = metaOf(schema);
  if (slot?.list) return { description, type: 'array', minItems: 1, items: slotSchema(slot) };
  if (slot) return { description, ...slotSchema(slot) };
  return {
    ...jsonSchemaOf(schema),
    description,
    $schema: undefined,
    aliases: undefined,
    secret: undefined,
    isStoppingRule: undefined,
  };
}

/** A tree that names no module holds parameters of the slot's default. */
function slotSchema({ role, fallback }: Slot): object {
  const usual = typeof fallback === 'object' ? fallback.module : fallback;
  const name = typeof usual === 'function' ? usual.name : usual;
  return {
    default: name,
    allOf: [definition(role)],
    if: { type: 'object', not: NAMES_A_MODULE },
    then: name === undefined ? NAMES_A_MODULE : definition(name),
  };
}
