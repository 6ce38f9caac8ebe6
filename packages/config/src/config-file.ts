import { dirname, extname } from 'node:path';
import { isRecord, type ConfigSource } from '@globalts/core/runtime';
import { readTextFile } from './text-file';

const GLOBAL = /(^|\.)(P|Serialized)?Global$/i;
const LIMIT = /^max(NumberOf|FunctionEvaluations|Evaluations|Runtime|Seconds)/i;

/** GLOBALJ goes on until one of a file's limits is reached, so a file that states one gets no other rule. */
function asInTheBook(config: unknown): unknown {
  if (!isRecord(config) || !GLOBAL.test(String(config.module))) return config;
  const names = Object.keys(config);
  const isLimited = names.some((name) => LIMIT.test(name));
  return isLimited && !names.some((name) => /^patience$/i.test(name))
    ? { ...config, patience: 0 }
    : config;
}

/** Reads an optimizer's config. Its extension tells the format. */
export async function readConfigFile(path: string): Promise<ConfigSource> {
  const file = await readTextFile(path);
  const extension = extname(path).toLowerCase();
  if (extension === '.nml') return (await import('./vtdirect')).readVtdirect(file);
  const read =
    extension === '.xml' ? (await import('./xml')).readXml : (await import('./json')).readJson;
  const { value, locate } = read(file);
  return {
    config: extension === '.xml' ? asInTheBook(value) : value,
    folder: dirname(path),
    locate,
  };
}
