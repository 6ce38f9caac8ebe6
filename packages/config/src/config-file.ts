import { dirname, extname } from 'node:path';
import type { ConfigSource } from '@globalts/core/runtime';
import { readTextFile } from './text-file';

/** Reads an optimizer's config. Its extension tells the format. */
export async function readConfigFile(path: string): Promise<ConfigSource> {
  const file = await readTextFile(path);
  const extension = extname(path).toLowerCase();
  if (extension === '.nml') return (await import('./vtdirect')).readVtdirect(file);
  const read =
    extension === '.xml' ? (await import('./xml')).readXml : (await import('./json')).readJson;
  const { value, locate } = read(file);
  return { config: value, folder: dirname(path), locate };
}
