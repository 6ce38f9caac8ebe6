import { InputError, type MinimizeOptions } from '@globalts/api';
import { checkProblem, nodePlatform, type CheckReport } from '@globalts/api/internal';
import { quote, readNumber, toJson } from '@globalts/core/runtime';
import { namesIn } from '@globalts/report';
import { columns } from './columns';
import { Exit } from './exit';
import { printable } from './format';
import { withStdoutOnStderr } from './streams';

const LONGEST_LINE = 160;

interface CheckFlags extends MinimizeOptions {
  readonly at?: readonly string[];
  readonly json?: boolean;
}

export async function check(
  path: string,
  { at = [], json, ...options }: CheckFlags,
): Promise<void> {
  const report = await withStdoutOnStderr(async () => {
    const { variables = [] } = await nodePlatform.readProblem(path);
    const isChoice = (name: string) => variables.some((kind) => kind.name === name && kind.choices);
    const settings = at.map((pair) => {
      const [, name, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (!name)
        throw new InputError(`--at: expected a pair such as span=6; received ${quote(pair)}.`);
      return [name, isChoice(name) ? text : (readNumber(text) ?? text)] as const;
    });
    return checkProblem(path, Object.fromEntries(settings), options, nodePlatform);
  });
  const { x, evaluation, failure, folder, warnings } = report;
  const outputs = outputsIn(report);
  if (failure !== undefined) process.exitCode = Exit.failed;
  if (json)
    return void process.stdout.write(`${toJson({ x, outputs, failure, folder, warnings })}\n`);

  const table = (rows: unknown[][]) =>
    columns(
      rows.map((row) => row.map((cell) => printable(String(cell)))),
      '  ',
    );
  const point = Object.values(x).map((value, i) => [namesIn(x)[i], value]);
  const limits = evaluation?.violation ? ' The point misses a limit, which is no fault.' : '';
  const parts = [
    `point\n${table(point)}`,
    outputs.length > 0 &&
      `outputs\n${table(outputs.map(({ name, value, source }) => [name, shown(value), source]))}`,
    ...warnings.map((warning) => `Warning: ${printable(warning)}`),
    failure === undefined
      ? `The evaluation worked.${limits}`
      : `The evaluation failed: ${printable(failure)}`,
    folder !== undefined && !failure?.includes(folder) && `Its folder is kept: ${folder}`,
  ];
  process.stdout.write(`${parts.filter(Boolean).join('\n\n')}\n`);
}

function shown(value: number | readonly number[] | undefined): string {
  if (typeof value !== 'object') return String(value ?? 'not found');
  return `a list of ${value.length}`;
}

/** Each output, with the line or the formula that it came from. */
function outputsIn({ problem, findings, evaluation }: CheckReport) {
  const { outputs: specs = {}, program, goal, maximize } = problem;
  const read = [...findings].map(([name, finding]) => {
    if ('fault' in finding) return { name, value: undefined, source: finding.fault };
    const { value, line, lineNumber } = finding;
    const file =
      (Object.hasOwn(specs, name) ? specs[name].file : undefined) ??
      program?.outputFile ??
      'stdout';
    const text = line.trim().replace(/\s+/g, ' ').slice(0, LONGEST_LINE);
    return {
      name,
      value,
      source: `${file}${lineNumber === undefined ? '' : `:${lineNumber}`}: ${text}`,
    };
  });
  const value = evaluation &&
    goal === undefined && { value: (maximize ? -1 : 1) * evaluation.objective };
  const others = Object.entries({ ...value, ...evaluation?.outputs })
    .filter(([name]) => !findings.has(name))
    .map(([name, number]) => ({
      name,
      value: number,
      source: Object.hasOwn(specs, name) ? `= ${specs[name].formula ?? ''}` : '',
    }));
  return [...read, ...others];
}
