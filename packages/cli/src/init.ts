import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';

const PROBLEM = `// The problem to solve. Put your own variables and function in place of these.
const variables = {
  x: { min: -3, max: 3 },
  y: { min: -2, max: 2 },
  // count: { min: 1, max: 20, integer: true },
  // rate: { min: 1e-6, max: 1, log: true },
};

type Point = Record<keyof typeof variables, number>;

// It may be async. Return NaN where there is no value.
function objective({ x, y }: Point): number {
  return (4 - 2.1 * x ** 2 + x ** 4 / 3) * x ** 2 + x * y + (4 * y ** 2 - 4) * y ** 2;
}

export default {
  objective,
  variables,
  // maximize: true,
  // inequalities: [({ x, y }: Point) => x + y - 1], // each at most 0
  // equalities: [({ x, y }: Point) => x - 2 * y], // each equal to 0
};
`;

const SCHEMA = 'dist/config.schema.json';

/** Writes a problem and a config to start from. */
export async function init(folder: string): Promise<void> {
  const config = { $schema: schemaFrom(resolve(folder)), module: 'Auto', maxEvaluations: 2000 };
  const files = new Map([
    [join(folder, 'problem.ts'), PROBLEM],
    [join(folder, 'config.json'), `${JSON.stringify(config, undefined, 2)}\n`],
  ]);
  const taken = [...files.keys()].find((path) => existsSync(path));
  if (taken !== undefined) {
    throw new InputError(
      `${taken} exists already, so nothing was written. Name another folder: globalts init FOLDER`,
    );
  }
  try {
    await mkdir(folder, { recursive: true });
    for (const [path, text] of files) await writeFile(path, text, { flag: 'wx' });
  } catch (cause) {
    throw new InputError(`${folder}: this is no folder to write in (${messageOf(cause)}).`);
  }
  process.stdout.write(
    `Wrote ${[...files.keys()].join(' and ')}. In that folder, try:\n\n` +
      '  npx globalts run problem.ts -o config.json --report report.html\n',
  );
}

/** A path through the project's node_modules stays right after an update, and in other checkouts. */
function schemaFrom(folder: string): string {
  for (let outer = folder; dirname(outer) !== outer; outer = dirname(outer)) {
    const installed = join(outer, 'node_modules/globalts', SCHEMA);
    if (existsSync(installed)) return `./${relative(folder, installed).replaceAll(sep, '/')}`;
  }
  return new URL(`../${SCHEMA}`, import.meta.url).href;
}
