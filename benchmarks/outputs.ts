// The time and the memory that reading a program's output takes, beside awk on the same file.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printTable } from './support/report';

const MEGABYTE = 1e6;
const ROW = '   1234  1.234567E+00 -3.456789E-01  5.678901E+02\n';
const CASES = {
  'a column': { filler: ROW, outputs: { cost: { file: 'out', column: 3 } } },
  'a pattern': { filler: ROW, outputs: { cost: { file: 'out', pattern: 'cost = (\\S+)' } } },
  'a log of names': { filler: 'iter = 12, residual = 1.5e-3\n', outputs: undefined },
  'lines of 60,000 blanks': { filler: `1${' '.repeat(60_000)}x\n`, outputs: undefined },
};

/** In a process of its own, so that its peak of memory is that of this reading. */
function measure(path: string, outputs: object | undefined): number[] {
  const source = { command: ['sh', '-c', 'ln -s "$0" out', path], outputFile: 'out', outputs };
  const script = `import { minimize } from 'globalts';
    const source = ${JSON.stringify(source)};
    const { seconds } = await minimize(source, { bounds: [[0, 1]], goal: 'cost', maxEvaluations: 1, optimizer: 'Direct', journal: ${JSON.stringify(`${path}.jsonl`)} });
    console.log(seconds, process.resourceUsage().maxRSS / 1024);`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script]);
  return String(printed).split(' ').map(Number);
}

const rows = Object.entries(CASES).flatMap(([name, { filler, outputs }]) =>
  [10, 100].map((megabytes) => {
    const folder = mkdtempSync(join(tmpdir(), 'globalts-'));
    const path = join(folder, 'out');
    for (let k = 0; k < megabytes; k++)
      appendFileSync(path, filler.repeat(Math.round(MEGABYTE / filler.length)));
    appendFileSync(path, 'cost = 1.5\n');
    const [seconds, memory] = measure(path, outputs);
    const start = performance.now();
    execFileSync('awk', ['{ last = $3 + 0 } END { print last }', path]);
    const peer = (performance.now() - start) / 1000;
    rmSync(folder, { recursive: true });
    return [name, megabytes, seconds.toFixed(2), (seconds / peer).toFixed(1), memory.toFixed(0)];
  }),
);
printTable(['output', 'MB', 'seconds', 'times awk', 'peak MB'], rows);
