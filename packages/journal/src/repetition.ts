import type { Summary } from '@globalts/core/runtime';
import type { Header } from './format';
import { scanJournal } from './read';

/** The config with which a journal's run goes on, or is repeated. */
export function configOf({ config, origins = {} }: Header): unknown {
  return withOrigins(config, new Map(Object.entries(origins)));
}

/** A journal names modules by their class, but a config finds one's own by path or package. */
function withOrigins(tree: unknown, origins: ReadonlyMap<string, string>): unknown {
  if (Array.isArray(tree)) return tree.map((member) => withOrigins(member, origins));
  if (typeof tree !== 'object' || tree === null || !('module' in tree)) return tree;
  const entries = Object.entries(tree).map(([name, value]) => [
    name,
    name === 'module' ? (origins.get(String(value)) ?? value) : withOrigins(value, origins),
  ]);
  return Object.fromEntries(entries);
}

/** The options that a journal's run had, as far as it keeps them. */
export async function recallOptions(path: string): Promise<Readonly<Record<string, unknown>>> {
  let session: Summary['options'];
  const header = (
    await scanJournal(path, (entry) => 'minima' in entry && (session = entry.options ?? session))
  )?.header;
  if (!header) return {};
  const { ordered, cache, problem, chosen, parallelism } = header;
  const optimizer = chosen.length > 0 ? configOf(header) : undefined;
  return {
    optimizer,
    parallelism,
    ordered,
    cache,
    noisy: problem.noisy,
    maxEvaluations: session?.maxEvaluations,
    stallEvaluations: session?.stallEvaluations,
    target: session?.target,
  };
}
