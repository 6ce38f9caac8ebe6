import { existsSync, realpathSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import type { Jiti } from 'jiti';
import { forget, sourcesOf } from './reloading';
import { decode, requireFile } from './text-file';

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

/** Whether Node could not even begin to run a file. An error that the file itself threw must not make it run again. */
function needsTranspiling(error: unknown): boolean {
  const { code = '', message = '' } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  if (error instanceof SyntaxError) return !/JSON|regular expression/.test(message);
  return (
    /MODULE_NOT_FOUND|^ERR_(UNKNOWN_FILE|UNSUPPORTED|IMPORT_|REQUIRE_|PACKAGE_)/.test(code) ||
    /^(require|module|exports|__\w+) is not defined/.test(message)
  );
}

/** What tsc compiles to CommonJS has its default export beside the others. Any other CommonJS is its own default. */
function fromCommonJs(exported: unknown): Exports {
  const fields = (
    typeof exported === 'object' || typeof exported === 'function' ? exported : {}
  ) as Exports | null;
  const isCompiled =
    Boolean(fields?.__esModule) || (typeof exported === 'object' && fields?.default !== undefined);
  return isCompiled ? (fields as Exports) : { ...fields, default: exported };
}

function nearestTsconfig(path: string): string | undefined {
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    if (existsSync(join(folder, 'tsconfig.json'))) return join(folder, 'tsconfig.json');
    if (dirname(folder) === folder) return undefined;
  }
}

/** Imports users' TypeScript and JavaScript. */
export class ScriptLoader {
  /** One for each tsconfig. */
  private readonly transpilers = new Map<string | undefined, Promise<Jiti>>();
  private readonly loaded = new Map<string, { hash: string; exports: Promise<Exports> }>();
  /** The hash of each file, as it was when it was last loaded. */
  private readonly seen = new Map<string, string>();

  /** @param entry What `import 'globalts'` means in their files, even where it is not installed. */
  constructor(private readonly entry: URL) {}

  /** A script is run once, and again only after it, or a file that it imports, was edited. */
  async import(name: string): Promise<Exports> {
    await requireFile(name);
    const path = resolve(name);
    const sources = sourcesOf(path);
    const hash = [...sources.values()].join();
    let known = this.loaded.get(path);
    if (known?.hash !== hash) {
      // Another script may have loaded one of these files before it was edited.
      if (known ?? [...sources].some(([file, own]) => (this.seen.get(file) ?? own) !== own))
        forget([...sources.keys()]);
      for (const [file, own] of sources) this.seen.set(file, own);
      known = { hash, exports: this.load(path) };
      this.loaded.set(path, known);
    }
    try {
      return await known.exports;
    } catch (cause) {
      known.hash = '';
      const reason = messageOf(cause).split('\nRequire stack')[0].replace(/\s+/g, ' ').trim();
      throw new InputError(`${name} could not be loaded: ${reason}`, { cause });
    }
  }

  /** The entry file of a package that is installed for the folder. */
  async findPackage(name: string, folder: string): Promise<string | undefined> {
    const url = (await this.transpiler(undefined)).esmResolve(name, {
      parentURL: join(folder, '_'),
      try: true,
    });
    return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
  }

  private async load(path: string): Promise<Exports> {
    // Loading jiti costs each thread as much as all the rest, so Node tries its own modules first.
    try {
      if (await isEsModule(path)) return (await import(pathToFileURL(path).href)) as Exports;
      if (/\.c?js$/.test(path)) return fromCommonJs(createRequire(path)(path));
    } catch (error) {
      if (!needsTranspiling(error)) throw error;
    }
    const source = decode(await readFile(path), path);
    const terms = { filename: realpathSync(path), async: true, forceTranspile: true };
    const evaluate = async (tsconfig?: string) =>
      fromCommonJs(await (await this.transpiler(tsconfig)).evalModule(source, terms));
    // A tsconfig's paths may also redirect packages, for types only, so they are the last resort.
    return evaluate().catch((error: unknown) => {
      const tsconfig = nearestTsconfig(path);
      if (tsconfig === undefined || !/^Cannot find (module|package)/.test(messageOf(error)))
        throw error;
      return evaluate(tsconfig);
    });
  }

  private transpiler(tsconfig: string | undefined): Promise<Jiti> {
    const create = async () => {
      const { createJiti } = await import('jiti');
      const alias = {
        'globalts/plugin': fileURLToPath(new URL('plugin.js', this.entry)),
        globalts: fileURLToPath(this.entry),
      };
      // The interop proxy would slow every call between a user's files.
      const options = { alias, interopDefault: false };
      try {
        return createJiti(this.entry.href, { ...options, tsconfigPaths: tsconfig });
      } catch {
        // A tsconfig that cannot be read matters only to an import that needs it, which then fails.
        return createJiti(this.entry.href, options);
      }
    };
    const transpiler = this.transpilers.get(tsconfig) ?? create();
    this.transpilers.set(tsconfig, transpiler);
    return transpiler;
  }
}
