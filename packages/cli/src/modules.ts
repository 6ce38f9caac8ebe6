import { nodePlatform } from '@globalts/api/internal';
import type { ModuleClass } from '@globalts/core';
import {
  describeParameters,
  roleOf,
  ROLES,
  shapeOf,
  sharedShape,
  type ParameterDescription,
} from '@globalts/core/runtime';
import { columns } from './columns';
import { reference } from './reference';
import { configSchema } from './schema';

const { catalog } = nodePlatform;

export async function showModules(
  name: string | undefined,
  { markdown, schema }: { markdown?: boolean; schema?: boolean },
): Promise<void> {
  const overview = () => {
    if (schema) return JSON.stringify(configSchema(catalog.builtIns));
    return markdown ? reference(catalog.builtIns) : listAll();
  };
  const text =
    name === undefined
      ? overview()
      : describe((await catalog.find(name, undefined, 'modules')).moduleClass);
  process.stdout.write(`${text}\n`);
}

function listAll(): string {
  const sections = ROLES.flatMap((role) => {
    const modules = catalog.builtIns.filter((module) => roleOf(module) === role);
    return modules.length === 0
      ? []
      : `${role}\n${columns(
          modules.map(({ name, description = '' }) => [name, description]),
          '  ',
        )}`;
  });
  return [...sections, '"globalts modules NAME" shows the parameters of one.'].join('\n\n');
}

function describe(module: ModuleClass): string {
  const role = roleOf(module);
  const heading = [
    `${module.name} (${role ?? 'no role'})`,
    module.description,
    module.aliases && `Also called ${module.aliases.join(', ')}.`,
  ];
  const parameters = describeParameters({
    ...shapeOf(module),
    ...(role && sharedShape(role, true)),
    ...shapeOf(module),
  });
  return [
    heading.filter(Boolean).join('\n'),
    parameters.map(describeParameter).join('\n') || 'It has no parameters.',
  ].join('\n\n');
}

function describeParameter({
  name,
  allowed,
  fallback,
  description,
  aliases,
}: ParameterDescription): string {
  const facts = [
    allowed,
    fallback !== undefined && `default ${fallback}`,
    aliases.length > 0 && `also ${aliases.join(', ')}`,
  ];
  return `  ${name}: ${facts.filter(Boolean).join('; ')}${description && `\n      ${description}`}`;
}
