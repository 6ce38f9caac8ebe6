import { commaHint, readNumber } from '@globalts/core/runtime';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { BenchFlags } from './bench';
import { check } from './check';
import { init } from './init';
import { LOG_LEVELS } from './logger';
import { showModules } from './modules';
import { pipe } from './pipe';
import { report } from './report';
import { calculate, filter, run } from './run';
import { ask, tell } from './study';
import { worker } from './worker';

declare const PACKAGE_VERSION: string;

function number(text: string): number {
  const value = readNumber(text);
  if (value === undefined) throw new InvalidArgumentError(`Expected a number.${commaHint(text)}`);
  return value;
}

const numbers = (text: string) => text.split(',').map(number);
const repeated = (text: string, earlier: string[] = []) => [...earlier, text];

const seed = () =>
  new Option('--seed <n>', 'repeats a run; drawn and reported by default').argParser(number);
const stall = () =>
  new Option('--stall-evaluations <n>', 'stop after so many without a better point').argParser(
    number,
  );
const logLevel = (fallback: string) =>
  new Option('--log-level <level>', 'what to log on stderr').choices(LOG_LEVELS).default(fallback);

function withRunOptions(command: Command): Command {
  return command
    .argument('<problem>', 'a TypeScript or JavaScript module, a JSON file or a .bnd file')
    .option('-o, --optimizer <name|file>', 'a module, or a config in XML, JSON or a namelist')
    .addOption(seed())
    .option('--max-evaluations <n>', 'the most calls of the objective', number)
    .option('--max-seconds <n>', 'the longest time to run', number)
    .addOption(stall())
    .option('--target <value>', 'stop at a value that is at least this good', number)
    .option('--threads <n>', 'worker threads, or programs at once; 1 runs inline', number)
    .option(
      '--parallelism <n>',
      'pieces of work in flight; the number of workers by default',
      number,
    )
    .option('--unordered', 'keep workers busier, at the price of a run that does not repeat')
    .option('--queue <url>', 'evaluate on the workers that serve this Redis')
    .option('--journal <file>', 'record every evaluation, and resume if the file exists')
    .option(
      '--known <file>',
      'earlier evaluations that cost no budget: a CSV file or a journal; repeat it for several',
      repeated,
    )
    .option('--same-problem', 'resume although the objective was edited')
    .option('--retry-failed', 'on resuming, try again the points that crashed or timed out')
    .option('--noisy', 'one point gives different values: average, and give a standard error')
    .option('--cache', 'evaluate each point once; the default for commands and integer variables')
    .option('--no-cache', 'evaluate a repeated point again')
    .option('--timeout-seconds <n>', 'fail a point that takes longer', number)
    .option(
      '--outage-seconds <n>',
      'how long to wait for a simulator that is down (default: 600)',
      number,
    )
    .addOption(
      new Option('--on-error <action>', 'what an exception from the objective does').choices([
        'stop',
        'skip',
      ]),
    )
    .option('--json', 'print the result as JSON')
    .option('--minima <file>', 'write the minima as CSV')
    .option('--front <file>', 'with several goals, write the front as CSV')
    .option('--evaluations <file>', 'write every evaluation as CSV')
    .option('--report <file>', 'write a page of HTML that shows the run')
    .option('--no-progress', 'show no progress on stderr')
    .addOption(logLevel('info'));
}

function addStudy(program: Command): void {
  const command = (name: string, description: string) =>
    program
      .command(name)
      .description(description)
      .argument('<problem>', 'a problem file, which needs no objective')
      .requiredOption('--journal <file>', 'the file in which the study lives')
      .option('-o, --optimizer <name|file>', 'a module or a config; that of the journal by default')
      .addOption(seed())
      .option('--max-evaluations <n>', 'the most trials; as before by default', number)
      .addOption(stall())
      .option('--target <value>', 'stop at a value that is at least this good', number)
      .option(
        '--parallelism <n>',
        'the most open trials; the largest --count so far by default',
        number,
      )
      .option('--unordered', 'use each answer at once, without waiting for earlier trials')
      .option('--noisy', 'one point gives different values')
      .option(
        '--known <file>',
        'earlier evaluations: a CSV file or a journal; repeat it for several',
        repeated,
      )
      .option('--front <file>', 'with several goals, write the front so far as CSV')
      .option('--evaluations <file>', 'write every answered trial as CSV')
      .option('--json', 'print JSON')
      .addOption(logLevel('warn'));
  command('ask', 'give the next points to evaluate elsewhere')
    .option('--count <n>', 'how many (default: 1)', number)
    .option('--sheet <file>', 'write the open trials as a CSV file to fill in')
    .action(ask);
  command('tell', 'record the answers to points that ask gave')
    .argument('[answer...]', 'an id, and then a number, pairs like mass=2, or JSON')
    .option('--from <file>', 'a CSV file with a column id, and one for each part of the answer')
    .option('--correct', 'replace answers that were told before')
    .action(tell);
}

function addBench(program: Command): void {
  program
    .command('bench')
    .description('compare optimizers over a suite of problems')
    .argument(
      '[suite...]',
      'bbob, bbob-faces, bbob-permuted, bbob-integers, noisy, constrained, fits, rough, basins, catalogue, goals, conditional, niching, book, book-shifted, problem files or lists of them',
      ['bbob'],
    )
    .option('-o, --optimizer <name|file>', 'a module or a config; repeat it to compare', repeated)
    .option(
      '--budget <n,...>',
      'evaluations per variable, or rounds with --workers; each suite has its default',
      numbers,
    )
    .option('--workers <n>', 'simulate workers on which each evaluation takes one round', number)
    .option('--uneven', 'let those evaluations vary tenfold in length')
    .option('--unordered', 'let runs take results as they arrive')
    .option('--dimensions <n,...>', 'numbers of variables (default: 2,5,10 for bbob)', numbers)
    .option('--only <pattern>', 'the problems whose name or group matches a regular expression')
    .option('--seeds <n>', 'how many seeds (default: 3)', number)
    .option('--first-seed <n>', 'where the seeds begin (default: 1)', number)
    .option(
      '--instances <n>',
      'how many instances (default: 3; 1 for constrained, fits and book)',
      number,
    )
    .option('--first-instance <n>', 'where the instances begin (default: 1)', number)
    .option('--precision <value>', 'how near the minimum a success is (default: 1e-8)', number)
    .option('--threads <n>', 'trials at once (default: one for each core)', number)
    .option('--json', 'print the report as JSON')
    .option('--plots <folder>', 'write the profiles as SVG')
    .action(async (suites: string[], flags: BenchFlags) =>
      (await import('./bench')).bench(suites, flags),
    );
}

export function createProgram(): Command {
  const program = new Command('globalts')
    .description(
      'Finds the global minimum, and the other minima, of a black-box function in a box.',
    )
    .version(PACKAGE_VERSION)
    // A mistyped `--queue=URL` is quoted back, and may hold a password.
    .configureOutput({ outputError: (text, write) => write(text.replace(/:\/\/.*@/g, '://***@')) })
    .exitOverride();

  program
    .command('init')
    .description('write a problem and a config to start from')
    .argument('[folder]', 'where to write them', '.')
    .action(init);

  program
    .command('check')
    .description('make one evaluation, keep its folder, and show where each output was read')
    .argument('<problem>', 'a TypeScript or JavaScript module, a JSON file or a .bnd file')
    .option(
      '--at <name=value...>',
      'settings in place of the start, or of the middle of the ranges',
    )
    .option('--timeout-seconds <n>', 'fail if it takes longer', number)
    .option('--json', 'print JSON')
    .action(check);

  withRunOptions(program.command('run'))
    .description('minimise a problem')
    .option('--candidates <file>', "write Ssa's raw candidates as CSV")
    .action(run);

  program
    .command('report')
    .description('draw the run in a journal, finished or not, as a page of HTML')
    .argument('<journal>', 'a file that --journal wrote')
    .option('--report <file>', "where to write it (default: the journal's name with .html)")
    .action(report);

  withRunOptions(program.command('filter'))
    .description("filter Ssa's saved candidates again, without a new search")
    .argument('<candidates>', 'a file that --candidates wrote')
    .action(filter);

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

  addStudy(program);
  addBench(program);

  program
    .command('worker')
    .description('evaluate points for the runs on a queue, until stopped')
    .argument('<problem>', "this machine's copy of the problem file")
    .requiredOption('--queue <url>', 'the Redis that the runs use')
    .option('--threads <n>', 'points to evaluate at once', number, 1)
    .addOption(logLevel('info'))
    .action(worker);

  program
    .command('pipe')
    .description('minimise a function of another language, which talks on stdin and stdout')
    .action(pipe);

  program
    .command('modules')
    .description('list the modules, or the parameters of one')
    .argument('[name]', 'a built-in module, or the path or package of another')
    .option('--markdown', 'print the whole reference')
    .option('--schema', 'print the JSON Schema of configs')
    .action(showModules);

  return program;
}
