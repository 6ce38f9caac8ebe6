import { basename, extname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, type ModuleClass } from '@globalts/core';
import { quote, roleOf, type ModuleLoader } from '@globalts/core/runtime';
import { findScript, isScriptName, type Exports, type ScriptLoader } from './scripts';

/** Finds third-party modules by path, by class name beside the config, or by package; "#Name" picks an export. */
export function moduleLoader(scripts: ScriptLoader): ModuleLoader {
  return async (specifier, folder = process.cwd()) => {
    const [, written = '', exportName] = /^(.*?)(?:#(\w+))?$/s.exec(specifier) as (
      string | undefined
    )[];
    const name = written.startsWith('file:') ? fileURLToPath(written) : written;
    if (name === '') return undefined;
    const path =
      (await findScript(name, folder)) ?? (await scripts.findPackage(name, resolve(folder)));
    if (path === undefined) {
      if (!name.startsWith('.') && !isAbsolute(name) && !isScriptName(name)) return undefined;
      throw new InputError(
        `the module ${quote(name)} was not found: there is no file ${resolve(folder, name)}.`,
      );
    }

    const exports = await scripts.import(path);
    const chosen = exportName ?? chooseExport(exports, basename(path, extname(path)));
    if (chosen === undefined || typeof exports[chosen] !== 'function') {
      const wanted =
        exportName === undefined ? 'a class as its default export' : `a class named ${exportName}`;
      const described = Object.entries(exports).map(([key, value]) => `${key} (${quote(value)})`);
      throw new InputError(
        `${path} must export ${wanted}; it exports ${described.join(', ') || 'nothing'}.`,
      );
    }
    return { moduleClass: exports[chosen] as ModuleClass, specifier: `${path}#${chosen}` };
  };
}

/** The default export, else the one named like the file, else the only module there is. */
function chooseExport(exports: Exports, fileName: string): string | undefined {
  const classes = Object.keys(exports).filter((name) => typeof exports[name] === 'function');
  const modules = classes.filter((name) => roleOf(exports[name] as { prototype: unknown }));
  return (
    ['default', fileName].find((name) => classes.includes(name)) ??
    (modules.length === 1 ? modules[0] : undefined)
  );
}
