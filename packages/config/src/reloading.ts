// Node keeps a module for as long as the process lives. One that has been edited is loaded anew.
import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;
const ENDINGS = [
  '',
  '.ts',
  '.mts',
  '.cts',
  '.js',
  '.mjs',
  '.cjs',
  '.json',
  '/index.ts',
  '/index.js',
];
const MOST_FILES = 500;

/** A hook that gives these files a URL which Node has not seen. */
const HOOK = `
  let edit;
  export const initialize = (data) => void (edit = data);
  export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    const [url] = found.url.split('?');
    return edit.urls.includes(url) ? { ...found, url: url + '?edit=' + edit.count } : found;
  }`;

/** The hash of a script, and of each file that it imports by a relative path. */
export function sourcesOf(entry: string): Map<string, string> {
  const paths = new Map<string, string>();
  const visit = (candidates: readonly string[]) => {
    for (const candidate of candidates) {
      let path, text;
      try {
        path = realpathSync(candidate);
        if (paths.has(path) || paths.size >= MOST_FILES) return;
        text = readFileSync(path, 'latin1');
      } catch {
        continue;
      }
      paths.set(path, createHash('sha256').update(text).digest('hex'));
      for (const [, name] of text.matchAll(RELATIVE_IMPORT)) {
        const stem = resolve(dirname(path), name);
        visit([...ENDINGS.map((ending) => stem + ending), stem.replace(/js$/, 'ts')]);
      }
      return;
    }
  };
  visit([entry]);
  return paths;
}

let edits = 0;

/** Makes the next import of any of these files read it again. */
export function forget(paths: readonly string[]): void {
  const { cache } = createRequire(import.meta.url);
  for (const path of paths) Reflect.deleteProperty(cache, path);
  const data = { count: ++edits, urls: paths.map((path) => pathToFileURL(path).href) };
  register(`data:text/javascript,${encodeURIComponent(`${HOOK} // ${edits}`)}`, { data });
}
