import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { folderWith, linesOf } from './files';
import { cube } from './objectives';

/** Asks for the given scaled points, all at once. */
export const asking = (...coordinates) =>
  class Asking {
    async optimize(run) {
      await run.evaluate(coordinates.map((coordinate) => [coordinate]));
    }
  };

/** Runs a shell script that finds its point in $x, in either mode, and can write to $log. */
export function shell(body, persistent, { before = ':', after = ':' } = {}) {
  const folder = folderWith();
  const log = join(folder, 'log');
  const script = persistent
    ? `${before}; while read -r x; do x=\${x#[}; x=\${x%]}; ${body}; done; ${after}`
    : `x=$1; ${body}`;
  const warnings = [];
  const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
  const source = { command: ['sh', '-c', `log=${log}; ${script}`, 'sh'], persistent };
  return {
    folder,
    source,
    warnings,
    logged: () => linesOf(log),
    run: (optimizer, options = {}, fields = {}) =>
      minimize({ ...source, ...fields }, { bounds: cube(1, -1, 1), optimizer, logger, ...options }),
  };
}

export const isGone = (pid) =>
  !existsSync(`/proc/${pid}`) || / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
