import type { ModuleClass } from '@globalts/core';
import { describeParameters, roleOf, ROLES, shapeOf, sharedShape } from '@globalts/core/runtime';
import type { z } from 'zod';

const code = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(', ');

function table(shape: Record<string, z.ZodType>): string[] {
  const rows = describeParameters(shape).map(
    ({ name, aliases, allowed, fallback, description }) => {
      const cells = [
        code([name, ...aliases]),
        allowed,
        fallback === undefined ? '' : code([fallback]),
        description,
      ];
      return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
    },
  );
  return rows.length > 0
    ? [['| parameter | allowed | default | meaning |', '|---|---|---|---|', ...rows].join('\n')]
    : [];
}

/** The module reference, in Markdown. */
export function reference(modules: readonly ModuleClass[]): string {
  const sections = ROLES.flatMap((role) => {
    const members = modules.filter((module) => roleOf(module) === role);
    const shared = table(sharedShape(role, true));
    const entries = members.flatMap((module) => [
      `### ${module.name}`,
      [module.description, module.aliases && `Also called ${code(module.aliases)}.`]
        .filter(Boolean)
        .join(' '),
      ...table(shapeOf(module)),
    ]);
    return members.length > 0
      ? [
          `## ${role}`,
          ...(shared.length > 0 ? ['All modules of this role take:', ...shared] : []),
          ...entries,
        ]
      : [];
  });
  return [
    '# Module reference',
    '<!-- Written by `pnpm run docs` from the schemas of the modules. -->',
    ...sections,
  ].join('\n\n');
}
