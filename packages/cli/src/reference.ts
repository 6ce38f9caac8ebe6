import type { ModuleClass } from '@globalts/core';
import { describeParameters, roleOf, ROLES, shapeOf, sharedShape } from '@globalts/core/runtime';
import type { z } from 'zod';

const code = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(', ');

const HEADER = ['| parameter | default | meaning |', '|---|---|---|'];

function rowsOf(shape: Record<string, z.ZodType>): { name: string; row: string }[] {
  return describeParameters(shape).map(({ name, aliases, allowed, fallback, description }) => {
    const cells = [
      code([name, ...aliases]),
      fallback === undefined ? '' : code([fallback]),
      allowed.startsWith('one of') ? `${description} (${allowed})` : description,
    ];
    return { name, row: `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |` };
  });
}

const table = (rows: readonly { row: string }[]) =>
  rows.length > 0 ? [[...HEADER, ...rows.map(({ row }) => row)].join('\n')] : [];

/** Several parameters that an earlier module has in the very same form are only named. */
function entry(module: ModuleClass, earlier: readonly ModuleClass[]): string[] {
  const rows = rowsOf(shapeOf(module));
  const twin = earlier
    .map((other) => {
      const theirs = rowsOf(shapeOf(other)).map(({ row }) => row);
      return { name: other.name, shared: rows.filter(({ row }) => theirs.includes(row)) };
    })
    .sort((a, b) => b.shared.length - a.shared.length)
    .find(({ shared }) => shared.length > 1);
  const sentences = [
    module.description,
    module.aliases && `Also called ${code(module.aliases)}.`,
    twin &&
      `It shares these parameters with [${twin.name}](#${twin.name.toLowerCase()}): ${code(twin.shared.map(({ name }) => name))}.`,
  ];
  return [
    `### ${module.name}`,
    sentences.filter(Boolean).join(' '),
    ...table(rows.filter((row) => !twin?.shared.includes(row))),
  ];
}

/** The module reference, in Markdown. */
export function reference(modules: readonly ModuleClass[]): string {
  const sections = ROLES.flatMap((role) => {
    const members = modules.filter((module) => roleOf(module) === role);
    const shared = table(rowsOf(sharedShape(role, true)));
    const entries = members.flatMap((module, k) => entry(module, members.slice(0, k)));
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
    'Where a default is the name of a module, the parameter is a slot that takes any module of that role. `globalts modules NAME` also shows the allowed range of each parameter.',
    ...sections,
  ].join('\n\n');
}
