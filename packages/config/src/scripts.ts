import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import type { Jiti } from 'jiti';
import { decode, requireFile, utf16Order } from './text-file';

export const SCRIPT_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

export type Exports = Readonly<Record<string, unknown>>;

export function isScriptName(name: string): boolean {
  return SCRIPT_EXTENSIONS.includes(extname(name).toLowerCase());
}

/** The script that a path or a Java class name stands for, whatever its extension and letter case. */
export async function findScript(name: string, folder: string): Promise<string | undefined> {
  const parts = name.split('.');
  const isJavaName = /^[\w.]+$/.test(name) && !isScriptName(name);
  for (const stem of isJavaName ? [join(...parts), parts[parts.length - 1]] : [name]) {
    const path = resolve(folder, stem);
    const siblings = await readdir(dirname(path)).catch((): string[] => []);
    const wanted = isScriptName(name)
      ? [basename(path)]
      : SCRIPT_EXTENSIONS.map((extension) => basename(path) + extension);
    const found =
      wanted.find((file) => siblings.includes(file)) ??
      siblings.find((sibling) =>
        wanted.some((file) => file.toLowerCase() === sibling.toLowerCase()),
      );
    if (found !== undefined) return join(dirname(path), found);
  }
  return undefined;
}

async function isEsModule(path: string): Promise<boolean> {
  if (extname(path) !== '.js') return extname(path) === '.mjs';
  for (let inner = path; dirname(inner) !== inner; inner = dirname(inner)) {
    const manifest = await readFile(join(dirname(inner), 'package.json'), 'utf8').catch(
      () => undefined,
    );
    if (manifest !== undefined) return /"type"\s*:\s*"module"/.test(manifest);
  }
  return false;
}

/** Imports users' TypeScript and JavaScript. */
export class ScriptLoader {
  private jiti: Promise<Jiti> | undefined = undefined;

  /** @param entry What `import 'globalts'` means in their files, even where it is not installed. */
  constructor(private readonly entry: URL) {}

  async import(name: string): Promise<Exports> {
    await requireFile(name);
    const path = resolve(name);
    try {
      // Loading jiti costs each thread as much as all the rest, so Node tries its own modules first.
      const exports: unknown = (await isEsModule(path))
        ? await import(pathToFileURL(path).href).catch(() => this.transpile(path))
        : await this.transpile(path);
      // CommonJS may export a function itself.
      return typeof exports === 'object' && exports !== null
        ? (exports as Exports)
        : { default: exports };
    } catch (cause) {
      const reason = messageOf(cause).split('\nRequire stack')[0].replace(/\s+/g, ' ').trim();
      throw new InputError(`${name} could not be loaded: ${reason}`, { cause });
    }
  }

  /** The entry file of a package that is installed for the folder. */
  async findPackage(name: string, folder: string): Promise<string | undefined> {
    const url = (await this.loader()).esmResolve(name, { parentURL: join(folder, '_'), try: true });
    return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
  }

  private async transpile(path: string): Promise<unknown> {
    const [jiti, bytes] = await Promise.all([this.loader(), readFile(path)]);
    if (!utf16Order(bytes)) return jiti.import(path);
    return jiti.evalModule(decode(bytes, path), {
      filename: path,
      async: true,
      forceTranspile: true,
    });
  }

  private loader(): Promise<Jiti> {
    return (this.jiti ??= import('jiti').then(({ createJiti }) =>
      // The interop proxy would slow every call between a user's files.
      createJiti(this.entry.href, {
        alias: { globalts: fileURLToPath(this.entry) },
        interopDefault: false,
      }),
    ));
  }
}
