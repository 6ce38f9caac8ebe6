import { beforeEach, expect, test, vi } from 'vitest';
import { folderWith, inRepository, start } from '../../../test/support/files';
import { requireProgram } from '../../../test/support/tools';
import { displayProgress } from './progress';

beforeEach(() => void vi.stubEnv('TERM', 'xterm'));

function watch(terminal = {}) {
  const output = { text: '', write: (text) => Boolean((output.text += text)), ...terminal };
  return { output, ...displayProgress(output) };
}

/** What stays on a screen that obeys "return and erase". */
const screenOf = (text) => text.split(/\r*\n/).map((line) => line.split('\r\x1b[K').at(-1));

const at = (seconds, evaluations, more = {}) => ({
  seconds,
  evaluations,
  failures: 2,
  minima: 3,
  maxEvaluations: 4000,
  ...more,
});

test('a terminal gets one line, which fits and makes way for other output', () => {
  const { output, show, close } = watch({ isTTY: true, columns: 80 });
  show(at(1, 100));
  output.write('a log ');
  show(at(2, 200));
  output.write('line\n');
  show(at(10, 1000, { best: { value: 0.123456789, feasible: true } }));
  expect(screenOf(output.text)).toEqual([
    'a log line',
    '███░░░░░░░░░░░ 1,000/4,000 evals, best 0.1234568, 3 minima, 2 failed, 30 s left',
  ]);
  output.columns = 20;
  show(at(11, 1100));
  expect(screenOf(output.text)[1]).toBe('1,100/4,000 evals, ');
  close();
  expect(screenOf(output.text)).toEqual(['a log line', '']);
});

test('the time left goes by the nearer limit, and not by the pace of a replay', () => {
  const { output, show } = watch({ isTTY: true });
  for (let seconds = 1; seconds <= 100; seconds++) show(at(seconds, 3000 + seconds));
  expect(output.text).toMatch(/ 15 min left$/);
  show(at(101, 3101, { maxSeconds: 121 }));
  expect(output.text).toMatch(/ 20 s left$/);
  show(at(102, 3102, { maxEvaluations: undefined }));
  expect(screenOf(output.text)).toEqual(['3,102 evals, 3 minima, 2 failed']);
});

test('a pipe gets a few plain lines', () => {
  const { output, show } = watch();
  for (let seconds = 1; seconds <= 3600; seconds++) show(at(seconds, seconds));
  const lines = output.text.trimEnd().split('\n');
  expect(lines[0]).toBe('after 5.0 s: 5/4,000 evals, 3 minima, 2 failed, 67 min left');
  expect(lines).toHaveLength(12);
  expect(lines.join('')).toMatch(/^[ -~]+$/);
});

test('on a real terminal the bar is drawn, and is gone before the summary', async (context) => {
  requireProgram(context, 'python3');
  const folder = folderWith({
    'p.mjs': `export default { variables: { 'size\\x1b[2J': { min: 1, max: 2 } }, maximize: true,
      objective: (x) => Object.values(x)[0] };`,
  });
  const command = [
    process.execPath,
    inRepository('dist/cli.js'),
    'run',
    'p.mjs',
    '--max-evaluations',
    '50',
    '--seed',
    '1',
    '--log-level',
    'warn',
  ];
  const inTerminal = ['-c', 'import pty, sys; pty.spawn(sys.argv[1:])', ...command];
  const { stdout } = await start('python3', inTerminal, folder).ended;
  expect(stdout).toMatch(/█+ 50\/50 evals, best 2, 1 m/);
  expect(screenOf(stdout).map((line) => line.replace(/ in .* s$/, ''))).toEqual([
    'highest value  2',
    '  size\\x1b[2J  2',
    'evaluations    50',
    'stopped        because the budget of evaluations is spent',
    'seed           1',
    '',
    'Warning: The best point lies on a bound of size\\x1b[2J. Wider bounds may give a better one.',
    '',
  ]);
});
