import { readNumber } from '@globalts/config';
import { commaHint } from '@globalts/core/runtime';
import { Command, InvalidArgumentError, Option } from 'commander';
import { LOG_LEVELS } from './logger';
import { showModules } from './modules';
import { calculate, run } from './run';

declare const PACKAGE_VERSION: string;

function number(text: string): number {
  const value = readNumber(text);
  if (value === undefined) throw new InvalidArgumentError(`Expected a number.${commaHint(text)}`);
  return value;
}

const seed = () =>
  new Option('--seed <n>', 'repeats a run; drawn and reported by default').argParser(number);
const logLevel = (fallback: string) =>
  new Option('--log-level <level>', 'what to log on stderr').choices(LOG_LEVELS).default(fallback);

export function createProgram(): Command {
  const program = new Command('globalts')
    .description(
      'Finds the global minimum, and the other minima, of a black-box function in a box.',
    )
    .version(PACKAGE_VERSION)
    .exitOverride();

  program
    .command('run')
    .description('minimise a problem')
    .argument('<problem>', 'a TypeScript or JavaScript module, a JSON file or a .bnd file')
    .option('-o, --optimizer <name|file>', 'a module, or an XML or JSON config')
    .addOption(seed())
    .option('--max-evaluations <n>', 'the most calls of the objective', number)
    .option('--max-seconds <n>', 'the longest time to run', number)
    .option('--target <value>', 'stop at a value at or below this', number)
    .option('--threads <n>', 'worker threads; 1 runs inline', number)
    .option(
      '--parallelism <n>',
      'pieces of work in flight; the number of workers by default',
      number,
    )
    .option('--unordered', 'keep workers busier, at the price of a run that does not repeat')
    .addOption(
      new Option('--on-error <action>', 'what an exception from the objective does').choices([
        'stop',
        'skip',
      ]),
    )
    .option('--json', 'print the result as JSON')
    .addOption(logLevel('info'))
    .action(run);

  program
    .command('calculate')
    .description(
      "GLOBALJ's command line: prints evaluations, milliseconds, value and local searches",
    )
    .requiredOption('-f, --function <file>', 'a .bnd file')
    .requiredOption('-o, --optimizer <file>', 'an XML config')
    .addOption(seed())
    .addOption(logLevel('warn'))
    .action(calculate);

  program
    .command('modules')
    .description('list the modules, or the parameters of one')
    .argument('[name]', 'a built-in module, or the path or package of another')
    .action(showModules);

  return program;
}
